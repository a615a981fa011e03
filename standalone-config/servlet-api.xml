<?xml version="1.0" encoding="UTF-8"?>
<!-- All that a deployed SIP application sees of Sallyport: JSR 289, and the APIs that it names. -->
<module name="org.sallyport.servlet-api" xmlns="urn:jboss:module:1.9">
  <resources>
    <resource-root path="sip-servlets-spec.jar"/>
    <resource-root path="javax.servlet-api.jar"/>
    <resource-root path="javax.annotation-api.jar"/>
    <resource-root path="mail.jar"/>
    <resource-root path="activation.jar"/>
  </resources>
  <dependencies>
    <module name="java.se"/>
  </dependencies>
</module>
