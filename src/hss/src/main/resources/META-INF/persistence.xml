<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence" version="3.0">
  <!-- Resource-local: the HSS commits and then syncs within one call, on Diameter's threads. -->
  <persistence-unit name="sallyport-hss" transaction-type="RESOURCE_LOCAL">
    <non-jta-data-source>java:jboss/datasources/SallyportDS</non-jta-data-source>
    <class>org.sallyport.hss.store.SubscriberRow</class>
    <class>org.sallyport.hss.store.RegistrationColumns</class>
    <class>org.sallyport.hss.store.BearerColumns</class>
    <class>org.sallyport.hss.store.RetiredSqn</class>
    <class>org.sallyport.hss.store.CriteriaRow</class>
    <class>org.sallyport.state.store.StoredText</class>
    <exclude-unlisted-classes>true</exclude-unlisted-classes>
    <shared-cache-mode>NONE</shared-cache-mode>
    <validation-mode>NONE</validation-mode>
    <properties>
      <property name="jakarta.persistence.schema-generation.database.action" value="none"/>
    </properties>
  </persistence-unit>
</persistence>
