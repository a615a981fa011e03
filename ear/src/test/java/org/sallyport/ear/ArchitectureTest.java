package org.sallyport.ear;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchCondition;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which module may see which library. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPaths(modules());

  @Test
  void everyModuleIsUnderTheseRules() {
    for (String module :
        List.of(
            "core",
            "database",
            "ipsec",
            "ipsec.ra",
            "state",
            "diameter",
            "cx",
            "hss",
            "sip",
            "container",
            "management",
            "phone",
            "capture",
            "cli",
            "sigcomp",
            "sipapp",
            "subsystem",
            "tls")) {
      assertThat(PRODUCT.containPackage("org.sallyport." + module)).as(module).isTrue();
    }
  }

  @Test
  void coreIsPlainJava() {
    classes()
        .that()
        .resideInAPackage("org.sallyport.core..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "org.sallyport.core..",
            "java..",
            "javax.crypto..",
            "org.bouncycastle..",
            "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void sigcompIsPlainJavaAndOpensNoSocket() {
    classes()
        .that()
        .resideInAPackage("org.sallyport.sigcomp..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "org.sallyport.sigcomp..",
            "java.io",
            "java.lang..",
            "java.nio",
            "java.nio.charset",
            "java.nio.file",
            "java.security",
            "java.text",
            "java.util..",
            "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void theAnalysisOfCapturesOpensNoSocketAndNoFile() {
    noClasses()
        .that()
        .resideInAPackage("org.sallyport.capture..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(net\\.(Datagram|Server)?Socket|nio\\.(channels|file)\\..*|io\\.File.*)")
        .check(PRODUCT);
  }

  @Test
  void onlyContainerSeesRestcommAndJainSip() {
    onlySeenBy(
        "org.sallyport.container..",
        "org.mobicents..",
        "org.restcomm..",
        "gov.nist..",
        "javax.sip..");
  }

  @Test
  void theSmsCentreUsesOnlyTheStandardApi() {
    classes()
        .that()
        .resideInAPackage("org.sallyport.sipapp.smsc")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "org.sallyport.sipapp.smsc",
            "org.sallyport.core..",
            "javax.servlet..",
            "java..",
            "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void sipKnowsNoServlet() {
    noClasses()
        .that()
        .resideInAPackage("org.sallyport.sip..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("javax.servlet..", "org.sallyport.container..")
        .check(PRODUCT);
  }

  @Test
  void interceptorsSeeOneMessage() {
    noClasses()
        .that()
        .implement("org.sallyport.sipapp.chain.Interceptor")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("javax.servlet..", "org.sallyport.container..")
        .check(PRODUCT);
  }

  @Test
  void sipAndTheCscfsAreGivenTheirClock() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "org.sallyport.sip..", "org.sallyport.container..", "org.sallyport.sipapp..")
        .should()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(InstantSource.class, "system")
        .check(PRODUCT);
  }

  @Test
  void anInterceptorIsPublicOnlyIfAnotherPackageUsesIt() {
    classes()
        .that()
        .implement("org.sallyport.sipapp.chain.Interceptor")
        .and()
        .arePublic()
        .should(
            ArchCondition.from(
                DescribedPredicate.<JavaClass>describe(
                    "be used from another package",
                    type ->
                        type.getDirectDependenciesToSelf().stream()
                            .anyMatch(
                                use ->
                                    !use.getOriginClass().getPackage().equals(type.getPackage())))))
        .check(PRODUCT);
  }

  @Test
  void onlyDiameterSeesJdiameter() {
    onlySeenBy("org.sallyport.diameter..", "org.jdiameter..");
  }

  @Test
  void diameterKnowsNoApplication() {
    classes()
        .that()
        .resideInAPackage("org.sallyport.diameter..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "org.sallyport.diameter..",
            "org.sallyport.core..",
            "org.jdiameter..",
            "java..",
            "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheSubsystemSeesWildFlysController() {
    onlySeenBy("org.sallyport.subsystem..", "org.jboss.as..");
  }

  @Test
  void onlyIpsecSeesJna() {
    onlySeenBy("org.sallyport.ipsec..", "com.sun.jna..");
  }

  @Test
  void jacksonIsTheOnlyJsonLibrary() {
    noClasses()
        .that()
        .resideInAPackage("org.sallyport..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.google.gson..", "jakarta.json..", "javax.json..", "org.json..")
        .check(PRODUCT);
  }

  private static void onlySeenBy(String owner, String... libraries) {
    noClasses()
        .that()
        .resideInAPackage("org.sallyport..")
        .and()
        .resideOutsideOfPackage(owner)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(libraries)
        .check(PRODUCT);
  }

  /** From the build's directories, since a WAR's classes are on no class path. */
  private static List<Path> modules() {
    Path root = Path.of(System.getProperty("project.root"));
    try (Stream<Path> modules = Files.list(root.resolve("src"))) {
      return Stream.concat(modules, Stream.of(root.resolve("sipapp")))
          .map(module -> module.resolve("target/classes"))
          .filter(Files::isDirectory)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
