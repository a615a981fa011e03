package org.sallyport.cli.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sallyport.cli.Installation;
import org.sallyport.hss.StandaloneHss;

/** Starts the HSS that both cores of a comparison ask. */
final class HssProcess {
  static final String SETTING = "hss=aaa://127.0.0.1:3868";

  /** The libraries that WildFly supplies to the HSS when that runs inside it. */
  private static final List<String> MODULES =
      List.of(
          "com/fasterxml/classmate",
          "io/smallrye/jandex",
          "jakarta/activation/api",
          "jakarta/inject/api",
          "jakarta/persistence/api",
          "jakarta/transaction/api",
          "jakarta/xml/bind/api",
          "net/bytebuddy",
          "org/antlr",
          "org/glassfish/jaxb",
          "org/hibernate",
          "org/hibernate/commons-annotations",
          "org/jboss/logging");

  private HssProcess() {}

  /** It serves once it has printed {@link StandaloneHss#READY}. */
  static Daemon start(Bench bench, Path subscribers) throws IOException {
    Path directory = Files.createDirectories(bench.work().resolve("hss"));
    Path modules = Installation.find().wildfly().resolve("modules/system/layers/base");
    List<String> jars = MODULES.stream().map(name -> modules.resolve(name) + "/main/*").toList();
    List<String> command = Bench.java(StandaloneHss.class, jars);
    command.add(1, "@" + Installation.find().serverConfig("jvm.options"));
    command.addAll(List.of(directory.toString(), subscribers.toString()));
    return new Daemon(bench.network(), command, directory.resolve("run.log"));
  }
}
