<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.sallyport</groupId>
    <artifactId>sallyport</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>sallyport-phone</artifactId>
  <description>The UE side: a test phone for any IMS core.</description>

  <dependencies>
    <dependency>
      <groupId>org.sallyport</groupId>
      <artifactId>sallyport-ipsec</artifactId>
    </dependency>
    <dependency>
      <groupId>org.sallyport</groupId>
      <artifactId>sallyport-sigcomp</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bctls-jdk18on</artifactId>
    </dependency>
    <dependency>
      <groupId>org.aaa4j.radius</groupId>
      <artifactId>aaa4j-radius-core</artifactId>
      <version>0.4.0</version>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
  </dependencies>
</project>
