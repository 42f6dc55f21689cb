<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.hakes</groupId>
    <artifactId>hakes-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>hakes-index</artifactId>
  <name>HAKES index</name>
  <description>The filter-and-refine index as a plain library: kernels, training, storage.</description>

  <build>
    <plugins>
      <!-- Tests run on the class path, and count allocations through a module that ours does not read. -->
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <useModulePath>false</useModulePath>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- Other modules' tests use seeds, made-up points, the plain filter evaluator, baseline checks and faults. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <skip>false</skip>
              <includes>
                <include>**/Seeds.class</include>
                <include>io/hakes/index/Points.class</include>
                <include>io/hakes/index/Points$*.class</include>
                <include>**/PlainEvaluator*</include>
                <include>**/RandomJson*</include>
                <include>**/compat/*Surface.class</include>
                <include>**/fault/*</include>
              </includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The jar tool of an older JDK refuses our module descriptor. Publish from a Maven that runs on JDK 25. -->
    <profile>
      <id>older-maven-jdk</id>
      <activation>
        <jdk>(,25)</jdk>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-jar-plugin</artifactId>
            <configuration>
              <excludes>
                <exclude>module-info.class</exclude>
              </excludes>
              <archive>
                <manifestEntries>
                  <Automatic-Module-Name>io.hakes.index</Automatic-Module-Name>
                </manifestEntries>
              </archive>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
    <!-- Sources, Javadoc and a POM that needs no parent. The launcher turns this off, and so does -Dtest. -->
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
            <artifactId>maven-source-plugin</artifactId>
          </plugin>
          <plugin>
            <artifactId>maven-javadoc-plugin</artifactId>
            <!-- A Maven on an older JDK cannot read our module descriptor, so the exported packages are named here. -->
            <configuration>
              <legacyMode>true</legacyMode>
              <sourceFileIncludes>
                <include>io/hakes/index/*.java</include>
                <include>io/hakes/index/embedded/*.java</include>
              </sourceFileIncludes>
              <additionalDependencies>
                <dependency>
                  <groupId>${project.groupId}</groupId>
                  <artifactId>${project.artifactId}</artifactId>
                  <version>${project.version}</version>
                </dependency>
              </additionalDependencies>
            </configuration>
          </plugin>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>flatten-maven-plugin</artifactId>
          </plugin>
        </plugins>
      </build>
    </profile>
    <!-- The default execution tests the kernels at the machine's own width. A whole run adds the others. -->
    <profile>
      <id>vector-widths</id>
      <activation>
        <property>
          <name>!test</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <!-- As on ARM. -->
              <execution>
                <id>128-bits</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>KernelsTest</test>
                  <argLine>${jvm.flags} -XX:MaxVectorSize=16 -DexpectedVectorBits=128</argLine>
                  <reportNameSuffix>128-bits</reportNameSuffix>
                </configuration>
              </execution>
              <!-- As with AVX2, on a machine that has AVX-512. -->
              <execution>
                <id>256-bits</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>KernelsTest</test>
                  <argLine>${jvm.flags} -XX:MaxVectorSize=32</argLine>
                  <reportNameSuffix>256-bits</reportNameSuffix>
                </configuration>
              </execution>
              <!-- Emulated, on a machine that has no AVX-512. -->
              <execution>
                <id>512-bits</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>KernelsTest</test>
                  <argLine>${jvm.flags} -Dhakes.test.vectorBits=512 -DexpectedVectorBits=512</argLine>
                  <reportNameSuffix>512-bits</reportNameSuffix>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
