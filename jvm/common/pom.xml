<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.sparkloop</groupId>
    <artifactId>sparkloop-jvm</artifactId>
    <version>0</version>
  </parent>
  <artifactId>sparkloop-common</artifactId>
  <description>What every way of calling a job inside a living JVM needs.</description>
</project>
