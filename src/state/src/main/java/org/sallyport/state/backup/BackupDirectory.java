package org.sallyport.state.backup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The automatic backups of a data directory. Other files among them are left alone. */
public record BackupDirectory(Path data) {
  private static final DateTimeFormatter NAME =
      DateTimeFormatter.ofPattern("'automatic-'uuuuMMdd'T'HHmmss'Z.backup'")
          .withZone(ZoneOffset.UTC);

  /** One of them. */
  public record Entry(Path file, Instant made) {}

  Path path() {
    return data.toAbsolutePath().resolve("backups");
  }

  Path fileFor(Instant made) {
    return path().resolve(NAME.format(made));
  }

  /** The newest that can be restored now, which one from a clock that ran ahead cannot. */
  public Optional<Entry> newest(Instant now) {
    try {
      return newestFirst(now).stream().filter(entry -> !entry.made().isAfter(now)).findFirst();
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  /** Those that are dated after now come last. */
  List<Entry> newestFirst(Instant now) throws IOException {
    if (!Files.isDirectory(path())) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(path())) {
      return files
          .flatMap(file -> entry(file).stream())
          .sorted(
              Comparator.comparing((Entry entry) -> entry.made().isAfter(now))
                  .thenComparing(Entry::made, Comparator.reverseOrder()))
          .toList();
    }
  }

  private static Optional<Entry> entry(Path file) {
    try {
      return Optional.of(
          new Entry(file, NAME.parse(String.valueOf(file.getFileName()), Instant::from)));
    } catch (DateTimeParseException another) {
      return Optional.empty();
    }
  }
}
