import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * {@code java PruneWildFly.java WILDFLY_HOME XML...}: leaves in {@code modules} only what the named
 * configurations and deployment descriptors can reach. The rest goes to {@code unused-modules},
 * from where a later run takes back what has become reachable.
 *
 * <p>A module reaches those that its module.xml names, and those that its code names, since a
 * subsystem adds dependencies to a deployment by name.
 */
final class PruneWildFly {
  /** What WildFly's scripts and its boot code start, and what JPA loads by a provider's name. */
  private static final List<String> ENTRY_POINTS =
      List.of(
          "org.hibernate",
          "org.jboss.as.cli",
          "org.jboss.as.console",
          "org.jboss.as.domain-add-user",
          "org.jboss.as.domain-http-error-context",
          "org.jboss.as.product",
          "org.jboss.as.standalone",
          "org.wildfly.security.elytron-tool");

  /**
   * Large features that WildFly uses if they are there. They stay only if a module requires them.
   */
  private static final Pattern UNWANTED =
      Pattern.compile(
          String.join(
              "|",
              "io.reactivex.rxjava2.*", // Reactive REST
              "org.apache.activemq.*", // Another format for the transaction log
              "org.apache.cxf.*|org.jboss.ws.*|.*webservices.*", // SOAP
              "org.eclipse.jgit", // A history of the configuration in Git
              "org.hibernate.search.backend.*", // Full-text search
              "org.jboss.resteasy.resteasy-crypto")); // S/MIME

  private static final Pattern COMMENT = Pattern.compile("(?s)<!--.*?-->");
  private static final Pattern OWN_NAME =
      Pattern.compile("<module(?:-alias)?\\s[^>]*?(?<!-)name=\"([^\"]+)\"");
  private static final Pattern REFERENCE =
      Pattern.compile(
          "<(?:module\\s[^>]*?name|module-alias\\s[^>]*?target-name|extension\\s+module)=\"([^\"]+)\"[^>]*>");

  private final Path used;
  private final Path unused;

  /** Each module's directory, below either of the two. */
  private final Map<String, Path> directories = new HashMap<>();

  private PruneWildFly(Path home) throws IOException {
    used = home.resolve("modules");
    unused = Files.createDirectories(home.resolve("unused-modules"));
    // If WildFly was unpacked again, a module is in both, and the new copy counts.
    for (Path top : List.of(unused, used)) {
      for (Path file : tree(top)) {
        if (file.endsWith("module.xml")) {
          String name = OWN_NAME.matcher(xml(file)).results().findFirst().orElseThrow().group(1);
          directories.put(name, file.getParent());
        }
      }
    }
  }

  public static void main(String[] arguments) throws IOException {
    PruneWildFly wildfly = new PruneWildFly(Path.of(arguments[0]));
    List<String> roots = new ArrayList<>(ENTRY_POINTS);
    for (int i = 1; i < arguments.length; i++) {
      roots.addAll(references(Path.of(arguments[i])));
    }
    wildfly.keep(wildfly.reachable(roots));
  }

  private Set<String> reachable(List<String> roots) throws IOException {
    Set<String> reached = new HashSet<>();
    Deque<String> pending = new ArrayDeque<>(roots);
    while (!pending.isEmpty()) {
      String name = pending.pop();
      Path directory = directories.get(name);
      // The JDK's modules have no directory.
      if (directory != null && reached.add(name)) {
        pending.addAll(references(directory.resolve("module.xml")));
        for (Path file : tree(directory)) {
          if (file.getFileName().toString().matches("(wildfly|jipijapa)-.*\\.jar")) {
            pending.addAll(namedInCode(file));
          }
        }
      }
    }
    return reached;
  }

  private static List<String> references(Path file) throws IOException {
    return REFERENCE
        .matcher(xml(file))
        .results()
        .filter(tag -> isWanted(tag.group(1)) || !tag.group().contains("optional=\"true\""))
        .map(tag -> tag.group(1))
        .toList();
  }

  /** A string in a class file is the tag 1, two octets of length, and the text (JVMS 4.4.7). */
  private Set<String> namedInCode(Path jar) throws IOException {
    Set<String> names = new HashSet<>();
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        if (entry.getName().endsWith(".class")) {
          String code =
              new String(zip.getInputStream(entry).readAllBytes(), StandardCharsets.ISO_8859_1);
          for (int at = code.indexOf("\1\0");
              at >= 0 && at + 3 < code.length();
              at = code.indexOf("\1\0", at + 1)) {
            String text =
                code.substring(at + 3, Math.min(code.length(), at + 3 + code.charAt(at + 2)));
            if (directories.containsKey(text) && isWanted(text)) {
              names.add(text);
            }
          }
        }
      }
    }
    return names;
  }

  private static boolean isWanted(String name) {
    return !UNWANTED.matcher(name).matches();
  }

  private void keep(Set<String> names) throws IOException {
    for (Map.Entry<String, Path> module : directories.entrySet()) {
      Path directory = module.getValue();
      Path from = directory.startsWith(used) ? used : unused;
      Path to = names.contains(module.getKey()) ? used : unused;
      if (!from.equals(to)) {
        Path target = to.resolve(from.relativize(directory));
        for (Path stale : Files.exists(target) ? tree(target) : List.<Path>of()) {
          Files.delete(stale);
        }
        Files.createDirectories(target.getParent());
        Files.move(directory, target);
      }
    }
    for (Path path : tree(used)) {
      if (Files.isDirectory(path) && tree(path).size() == 1) {
        Files.delete(path);
      }
    }
  }

  private static String xml(Path file) throws IOException {
    return COMMENT.matcher(Files.readString(file)).replaceAll("");
  }

  /** Each directory comes after what it holds. */
  private static List<Path> tree(Path top) throws IOException {
    try (Stream<Path> paths = Files.walk(top)) {
      return paths.sorted(Comparator.reverseOrder()).toList();
    }
  }
}
