<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence" version="3.0">
  <!-- Holds every entity of this jar. The migrations in db/migration own the schema. -->
  <persistence-unit name="sallyport" transaction-type="RESOURCE_LOCAL">
    <non-jta-data-source>java:jboss/datasources/SallyportDS</non-jta-data-source>
    <shared-cache-mode>NONE</shared-cache-mode>
    <validation-mode>NONE</validation-mode>
    <properties>
      <property name="jakarta.persistence.schema-generation.database.action" value="none"/>
      <!-- No JDBC batches: a transaction has few rows, and H2 fills in a stack trace for each batch. -->
    </properties>
  </persistence-unit>
</persistence>
