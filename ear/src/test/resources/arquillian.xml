<?xml version="1.0" encoding="UTF-8"?>
<!-- src/test/lab/phones/bin/java makes the directories and the addresses named here. -->
<arquillian xmlns="http://jboss.org/schema/arquillian">
  <container qualifier="wildfly" default="true">
    <configuration>
      <property name="jbossHome">${project.root}/ear/target/wildfly</property>
      <!-- That is ear/, by a path without spaces: WildFly's launcher cannot start a java with one. -->
      <property name="javaHome">/proc/1/cwd/src/test/lab/server</property>
      <property name="serverConfig">sallyport.xml</property>
      <property name="javaVmArguments">
        "-Djboss.server.base.dir=${env.LAB_DIRECTORY}/server"
        "-Dsallyport.data=${env.LAB_DIRECTORY}/data"
        -Djboss.bind.address=10.44.0.1
        -Djboss.bind.address.management=10.44.0.1
      </property>
      <property name="managementAddress">10.44.0.1</property>
      <property name="username">lab</property>
      <property name="password">${env.LAB_PASSWORD}</property>
      <property name="outputToConsole">false</property>
      <property name="startupTimeoutInSeconds">90</property>
    </configuration>
  </container>
</arquillian>
