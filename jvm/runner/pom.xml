<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.sparkloop</groupId>
    <artifactId>sparkloop-jvm</artifactId>
    <version>0</version>
  </parent>
  <artifactId>sparkloop-runner</artifactId>
  <description>The warm session, and the agent that reports on a spark-submit process.</description>

  <dependencies>
    <dependency>
      <groupId>dev.sparkloop</groupId>
      <artifactId>sparkloop-common</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sparkloop</groupId>
      <artifactId>sparkloop-wire</artifactId>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifestEntries>
              <Premain-Class>dev.sparkloop.runner.agent.Agent</Premain-Class>
              <Can-Retransform-Classes>true</Can-Retransform-Classes>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
