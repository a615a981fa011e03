package org.sallyport.sipapp.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sallyport.sip.SipReason;

/**
 * Finds the internal errors that servers have counted, in their security.log. Unlike the counters,
 * that outlives a redeployment and a kill.
 */
public final class InternalErrors {
  private final String mark;
  private final Map<Path, Long> read = new HashMap<>();

  public InternalErrors() {
    this(SipReason.INTERNAL_ERROR.code());
  }

  /** Looks for another reason code, which a test can provoke in a sound server. */
  public InternalErrors(String code) {
    mark = " refused code=\"" + code + "\" ";
  }

  public static void assertNone(List<String> errors) {
    assertThat(errors).as("the server's internal errors; server.log has their causes").isEmpty();
  }

  /** Those that the file has gained since the last call. */
  public synchronized List<String> take(Path securityLog) {
    try (RandomAccessFile file = new RandomAccessFile(securityLog.toFile(), "r")) {
      long length = file.length();
      long start = read.getOrDefault(securityLog, 0L);
      // A file that has shrunk was rotated.
      file.seek(start <= length ? start : 0);
      byte[] added = new byte[Math.toIntExact(length - file.getFilePointer())];
      file.readFully(added);
      String text = new String(added, StandardCharsets.ISO_8859_1);
      int whole = text.lastIndexOf('\n') + 1;
      read.put(securityLog, length - added.length + whole);
      return text.substring(0, whole)
          .lines()
          .filter(line -> line.contains(mark))
          .map(line -> securityLog + ": " + line)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
