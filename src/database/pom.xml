<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.sallyport</groupId>
    <artifactId>sallyport</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>sallyport-database</artifactId>
  <description>Connections to H2 and PostgreSQL, and the journal beneath H2's file.</description>

  <dependencies>
    <dependency>
      <groupId>org.sallyport</groupId>
      <artifactId>sallyport-core</artifactId>
    </dependency>
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
