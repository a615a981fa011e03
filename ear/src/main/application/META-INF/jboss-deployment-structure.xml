<?xml version="1.0" encoding="UTF-8"?>
<jboss-deployment-structure xmlns="urn:jboss:deployment-structure:1.3">
  <ear-subdeployments-isolated>false</ear-subdeployments-isolated>
  <deployment>
    <dependencies>
      <module name="com.h2database.h2" export="true"/>
      <module name="io.undertow.core" export="true"/>
      <module name="java.management" export="true"/>
      <module name="jdk.net" export="true"/>
      <module name="jdk.unsupported" export="true"/>
      <module name="org.infinispan.commons" export="true"/>
      <module name="org.infinispan.core" export="true"/>
      <module name="org.jboss.msc" export="true"/>
      <module name="org.jboss.xnio" export="true"/>
      <module name="org.sallyport.servlet-api" export="true" meta-inf="export"/>
      <module name="org.sallyport.subsystem" export="true"/>
    </dependencies>
  </deployment>
</jboss-deployment-structure>
