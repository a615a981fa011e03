package org.sallyport.cli.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.api.Terminal;
import org.sallyport.cli.Failure;
import org.sallyport.cli.manage.Listing;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.Ports;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.Probe;
import org.sallyport.sigcomp.DictionaryFile;
import org.sallyport.tls.CertificateProblem;
import org.sallyport.tls.CertificateUse;
import org.sallyport.tls.Certificates;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sallyport doctor}. */
@Command(
    name = "doctor",
    description =
        "Checks Java, privileges, kernel ESP, the database and ports, for a run with these options.")
public final class DoctorCommand implements Runnable {
  @Mixin private SettingsOptions options;
  @Mixin private Listing listing;

  /**
   * @param needed whether the server cannot run unless this check is good
   */
  record Check(String name, boolean good, boolean needed, String finding) {
    List<String> cells() {
      return List.of(good ? "ok" : needed ? "FAIL" : "no", name, finding);
    }
  }

  @Override
  public void run() {
    Settings settings = options.settings();
    List<Check> checks = new ArrayList<>();
    checks.add(
        new Check(
            "Java",
            true,
            true,
            Runtime.version() + " in " + System.getProperty("java.home") + "."));
    if (settings.runs(NodeRole.PCSCF)) {
      checks.addAll(backends(settings.get(SettingKeys.IPSEC_BACKEND)));
    }
    checks.add(data(settings.get(SettingKeys.DATA)));
    checks.add(DatabaseCheck.of(settings));
    if (settings.isClustered()) {
      checks.add(ClusterSetup.check(settings));
    }
    checks.addAll(certificates(settings));
    if (settings.get(SettingKeys.SIGCOMP_DICTIONARY).isPresent()) {
      Optional<String> problem = dictionaryProblem(settings);
      checks.add(
          new Check(
              "SigComp",
              problem.isEmpty(),
              true,
              problem.orElse("The dictionary is that of RFC 3485.")));
    }
    List<String> problems = Ports.problems(settings);
    problems.forEach(problem -> checks.add(new Check("Ports", false, true, problem)));
    if (problems.isEmpty()) {
      checks.add(new Check("Ports", true, true, "All are free."));
    }

    listing.print(checks, () -> Terminal.table(checks.stream().map(Check::cells).toList()));
    if (checks.stream().anyMatch(check -> check.needed() && !check.good())) {
      throw new Failure("Sallyport cannot start here until the failed checks are mended.");
    }
  }

  /** What is wrong with the operator's PEM files, if TLS or HTTPS is on. */
  static Optional<String> certificateProblem(Settings settings) {
    return certificates(settings).stream()
        .filter(check -> !check.good())
        .map(Check::finding)
        .findFirst();
  }

  private static List<Check> certificates(Settings settings) {
    return Stream.of(CertificateUse.values())
        .filter(use -> use.isNeeded(settings))
        .map(use -> certificate(use, settings))
        .toList();
  }

  private static Check certificate(CertificateUse use, Settings settings) {
    String name = use == CertificateUse.WEB ? "Web certificate" : "Certificate";
    try {
      return new Check(
          name,
          true,
          true,
          Certificates.check(use, settings, Instant.now()).isPresent()
              ? "The files are usable."
              : "No PEM file is set, so the server finds or makes one.");
    } catch (CertificateProblem e) {
      return new Check(name, false, true, e.text());
    }
  }

  static Optional<String> dictionaryProblem(Settings settings) {
    Optional<Path> file = settings.get(SettingKeys.SIGCOMP_DICTIONARY);
    try {
      if (file.isPresent()) {
        DictionaryFile.read(file.get());
      }
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  /** Each probe needs the privileges of its back end, and names those that it lacks. */
  private static List<Check> backends(BackendChoice choice) {
    Probe probe = IpsecBackends.probe();
    boolean neither = choice == BackendChoice.AUTO && !probe.anyUsable();
    return List.of(
        new Check(
            "Kernel ESP",
            probe.kernel().usable(),
            neither || choice == BackendChoice.KERNEL,
            probe.kernel().why()),
        new Check(
            "User-space ESP",
            probe.userspace().usable(),
            neither || choice == BackendChoice.USERSPACE,
            probe.userspace().why()));
  }

  private static Check data(Path directory) {
    Path existing = directory;
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    boolean good = Files.isDirectory(existing) && Files.isWritable(existing);
    return new Check(
        "Data",
        good,
        true,
        good
            ? directory + " can be written."
            : existing + " is not a directory that you can write to. Choose another with --data.");
  }
}
