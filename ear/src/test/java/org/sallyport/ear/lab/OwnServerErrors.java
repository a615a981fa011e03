package org.sallyport.ear.lab;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;
import org.sallyport.sipapp.lab.InternalErrors;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;

/**
 * Fails a test if a server other than the lab's has counted an internal error. JUnit applies it to
 * every class of this module, and it finds every server whose data is in the lab's directory.
 */
public final class OwnServerErrors implements AfterEachCallback, AfterAllCallback {
  /** As deep as the benchmark keeps its server's logs. */
  private static final int DEPTH = 4;

  private static final InternalErrors ERRORS = new InternalErrors();

  private final Supplier<List<String>> errors;

  public OwnServerErrors() {
    this(() -> take(ERRORS));
  }

  OwnServerErrors(Supplier<List<String>> errors) {
    this.errors = errors;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    Class<?> test = context.getRequiredTestClass();
    if (test.getName().endsWith("IT") && !AnnotationSupport.isAnnotated(test, LabTest.class)) {
      InternalErrors.assertNone(errors.get());
    }
  }

  @Override
  public void afterAll(ExtensionContext context) {
    afterEach(context);
  }

  /** What the servers have logged since this reader last looked. */
  public static List<String> take(InternalErrors reader) {
    return take(reader, Lab.DIRECTORY, Lab.SECURITY_LOG);
  }

  static List<String> take(InternalErrors reader, Path directory, Path except) {
    return logsUnder(directory.toFile(), DEPTH)
        .filter(log -> !log.equals(except))
        .flatMap(log -> reader.take(log).stream())
        .toList();
  }

  /** Files.walk would fail on a directory that a running server removes meanwhile. */
  private static Stream<Path> logsUnder(File directory, int depth) {
    File[] inner = depth == 0 ? null : directory.listFiles(File::isDirectory);
    return Stream.concat(
        Stream.of(new File(directory, "security.log")).filter(File::isFile).map(File::toPath),
        Stream.ofNullable(inner).flatMap(Stream::of).flatMap(next -> logsUnder(next, depth - 1)));
  }
}
