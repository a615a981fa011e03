package org.sallyport.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.commonmark.ext.heading.anchor.HeadingAnchorExtension;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.HtmlRenderer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows the manual's links in the unpacked archive. Links to other hosts are not followed. */
class ManualIT {
  private static final Path DOCS = Host.INSTALLATION.resolve("docs");
  private static final HtmlRenderer HTML =
      HtmlRenderer.builder().extensions(List.of(HeadingAnchorExtension.create())).build();

  @BeforeAll
  static void install() {
    Host.install();
  }

  @Test
  void everyLinkLeadsToAFileAndItsHeading() throws IOException {
    List<String> dead = new ArrayList<>();
    for (Path directory : List.of(Host.INSTALLATION, DOCS)) {
      for (Path page : pages(directory)) {
        deadLinks(page, Host.INSTALLATION)
            .forEach(link -> dead.add(Host.INSTALLATION.relativize(page) + ": " + link));
      }
    }

    assertThat(dead).isEmpty();
  }

  @Test
  void theIndexLinksToEveryPage() throws IOException {
    Path index = DOCS.resolve("README.md");
    List<Path> listed = localLinks(index).stream().map(link -> target(index, link)).toList();

    assertThat(pages(DOCS)).filteredOn(page -> !page.equals(index)).isNotEmpty().isSubsetOf(listed);
  }

  @Test
  void eachKindOfDeadLinkIsFound(@TempDir Path outside) throws IOException {
    Path root = Files.createDirectory(outside.resolve("root"));
    Files.writeString(outside.resolve("beyond.md"), "# Beyond\n");
    Files.writeString(root.resolve("other.md"), "## 1. A SIM's `keys`\n```\n# comment\n```\n");
    String text =
        """
        # Top
        [live](#top) [live](other.md#1-a-sims-keys) [remote](https://example.org/none.md)
        [a link on
        two lines](none.md) ![image](none.svg) [own](#none) [code](other.md#comment)

        | Table |
        |---|
        | [outside](../beyond.md) |
        """;

    assertThat(deadLinks(Files.writeString(root.resolve("page.md"), text), root))
        .map(URI::toString)
        .containsExactly("none.md", "none.svg", "#none", "other.md#comment", "../beyond.md");
  }

  private static List<URI> deadLinks(Path page, Path root) throws IOException {
    List<URI> dead = new ArrayList<>();
    for (URI link : localLinks(page)) {
      Path target = target(page, link);
      String anchor = link.getFragment();
      if (!target.startsWith(root)
          || !Files.exists(target)
          || (anchor != null && !attributes(target, "id").contains(anchor))) {
        dead.add(link);
      }
    }
    return dead;
  }

  private static List<URI> localLinks(Path page) throws IOException {
    return attributes(page, "href|src").stream()
        .map(URI::create)
        .filter(link -> !link.isAbsolute())
        .toList();
  }

  private static Path target(Path page, URI link) {
    return link.getPath().isEmpty() ? page : page.resolveSibling(link.getPath()).normalize();
  }

  /** The values of those attributes in the rendered page. */
  private static List<String> attributes(Path page, String names) throws IOException {
    return Pattern.compile(" (?:" + names + ")=\"([^\"]*)\"")
        .matcher(HTML.render(Parser.builder().build().parse(Files.readString(page))))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  private static List<Path> pages(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.filter(file -> file.toString().endsWith(".md")).toList();
    }
  }
}
