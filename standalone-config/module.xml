<?xml version="1.0" encoding="UTF-8"?>
<module name="org.sallyport.subsystem" xmlns="urn:jboss:module:1.9">
  <!-- The EAR has a core of its own, and sees only the link. -->
  <exports>
    <include path="org/sallyport/subsystem/link"/>
    <exclude path="org/sallyport/**"/>
  </exports>
  <resources>
    <resource-root path="sallyport-subsystem.jar"/>
    <resource-root path="sallyport-core.jar"/>
    <resource-root path="sallyport-database.jar"/>
    <resource-root path="postgresql.jar"/>
  </resources>
  <dependencies>
    <module name="com.h2database.h2" services="import"/>
    <module name="io.smallrye.jandex"/>
    <module name="java.se"/>
    <module name="org.jboss.as.controller"/>
    <module name="org.jboss.as.server"/>
    <module name="org.jboss.as.version"/>
    <module name="org.jboss.modules"/>
    <module name="org.jboss.msc"/>
    <module name="org.jboss.staxmapper"/>
    <module name="org.jboss.vfs"/>
    <module name="org.wildfly.security.elytron"/>
  </dependencies>
</module>
