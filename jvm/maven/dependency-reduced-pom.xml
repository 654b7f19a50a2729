<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/maven-v4_0_0.xsd">
  <parent>
    <artifactId>sparkloop-jvm</artifactId>
    <groupId>dev.sparkloop</groupId>
    <version>0</version>
  </parent>
  <modelVersion>4.0.0</modelVersion>
  <artifactId>sparkloop-maven</artifactId>
  <description>A Maven core extension that reports a project's model, and what a build made.</description>
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
  <dependencies>
    <dependency>
      <groupId>org.apache.maven</groupId>
      <artifactId>maven-core</artifactId>
      <version>3.6.3</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
