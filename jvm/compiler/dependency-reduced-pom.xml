<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/maven-v4_0_0.xsd">
  <parent>
    <artifactId>sparkloop-jvm</artifactId>
    <groupId>dev.sparkloop</groupId>
    <version>0</version>
  </parent>
  <modelVersion>4.0.0</modelVersion>
  <artifactId>sparkloop-compiler</artifactId>
  <description>Keeps javac and scalac warm, and compiles only what an edit can affect.</description>
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
  <dependencies>
    <dependency>
      <groupId>org.scala-sbt</groupId>
      <artifactId>zinc_2.13</artifactId>
      <version>1.12.1</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
