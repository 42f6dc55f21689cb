<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <componentDescriptors>
    <componentDescriptor>common.xml</componentDescriptor>
  </componentDescriptors>

  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <fileMode>0644</fileMode>
      <!-- The embedder `local`: its runtime, its tokenizer and its weights. -->
      <excludes>
        <exclude>com.microsoft.onnxruntime:*</exclude>
        <exclude>ai.djl:*</exclude>
        <exclude>ai.djl.huggingface:*</exclude>
        <exclude>net.java.dev.jna:*</exclude>
        <exclude>dev.langchain4j:*</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
