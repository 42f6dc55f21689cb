<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.hakes</groupId>
    <artifactId>hakes-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>hakes-filter-service</artifactId>
  <name>HAKES filter service</name>
  <description>Encodes vectors, holds codes and metadata, and returns candidates. Internal.</description>

  <dependencies>
    <dependency>
      <groupId>io.hakes</groupId>
      <artifactId>hakes-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.hakes</groupId>
      <artifactId>hakes-index</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- Makes the runnable jar. The launcher turns this off, and so does picking unit tests with -Dtest. -->
    <profile>
      <id>distribution</id>
      <activation>
        <property>
          <name>!test</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>org.springframework.boot</groupId>
            <artifactId>spring-boot-maven-plugin</artifactId>
            <configuration>
              <mainClass>io.hakes.filter.FilterApplication</mainClass>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
