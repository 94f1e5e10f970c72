<?xml version="1.0" encoding="UTF-8"?>
<!--
  The Nextflow that the tests run where none is installed. Releases from 25.04 on need
  io.nextflow:nf-lang, which Maven's default repository does not hold.
-->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>foxtail</groupId>
  <artifactId>nextflow-for-tests</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>io.nextflow</groupId>
      <artifactId>nextflow</artifactId>
      <version>24.10.8</version>
    </dependency>
  </dependencies>
</project>
