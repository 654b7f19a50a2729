<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.sparkloop</groupId>
    <artifactId>sparkloop-jvm</artifactId>
    <version>0</version>
  </parent>
  <artifactId>sparkloop-runner</artifactId>
  <description>The warm session, a server's shared session, and the agent that reports on a spark-submit process.</description>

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
      <groupId>dev.sparkloop</groupId>
      <artifactId>sparkloop-launcher</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jacoco</groupId>
      <artifactId>org.jacoco.core</artifactId>
      <version>0.8.14</version>
    </dependency>
    <!-- Tests run on the project's own versions of these. -->
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <version>1.13.4</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>junit</groupId>
      <artifactId>junit</artifactId>
      <version>4.13.2</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.scala-sbt</groupId>
      <artifactId>test-interface</artifactId>
      <version>1.0</version>
      <scope>provided</scope>
    </dependency>
    <!-- Only for the interface of a plugin, which is plain Java and the same from Spark 3.1 on. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-core_2.12</artifactId>
      <version>3.5.6</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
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
        <configuration>
          <filters combine.children="append">
            <!-- These would shadow the launcher that a client sends. -->
            <filter>
              <artifact>dev.sparkloop:sparkloop-launcher</artifact>
              <excludes>
                <exclude>dev/sparkloop/launcher/libra/**</exclude>
              </excludes>
            </filter>
          </filters>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
