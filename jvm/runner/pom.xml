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
