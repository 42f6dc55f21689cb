<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.hakes</groupId>
    <artifactId>hakes-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>hakes-admin-ui</artifactId>
  <name>HAKES console</name>
  <description>The console: static files, served as they are written, that use the public API alone.</description>
</project>
