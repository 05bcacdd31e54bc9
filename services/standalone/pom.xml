<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.talaria</groupId>
    <artifactId>talaria</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>standalone</artifactId>

  <dependencies>
    <dependency>
      <groupId>io.talaria</groupId>
      <artifactId>api-gateway</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.talaria</groupId>
      <artifactId>orchestrator</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.talaria</groupId>
      <artifactId>provider-router</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.talaria</groupId>
      <artifactId>tool-executor</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.talaria</groupId>
      <artifactId>sandbox-runner</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>io.quarkus</groupId>
        <artifactId>quarkus-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>app</id>
            <configuration>
              <skip>false</skip>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
