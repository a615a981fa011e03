package org.sallyport.capture.file;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** The frames of a capture, one at a time. */
public sealed interface FrameReader permits PcapReader, PcapngReader {
  /**
   * Null at the end of the file.
   *
   * @throws UnreadableCaptureException if the file is cut or damaged here
   */
  @Nullable Frame next() throws IOException;

  /** When the capturing stopped, if the file has said so. */
  default Optional<Instant> stopped() {
    return Optional.empty();
  }

  /** Recognises the format by the content, also inside gzip. */
  static FrameReader open(InputStream file) throws IOException {
    try {
      InputStream in = buffered(file);
      if (magic(in) >>> 16 == 0x1f8b) {
        in = buffered(new GZIPInputStream(in));
      }
      int magic = magic(in);
      if (magic == PcapngReader.SECTION_HEADER) {
        return new PcapngReader(new CaptureInput(in));
      }
      if (PcapReader.recognises(magic)) {
        return new PcapReader(new CaptureInput(in));
      }
      throw new UnreadableCaptureException(whatElse(magic));
    } catch (EOFException e) {
      throw CaptureInput.cut();
    } catch (ZipException e) {
      throw CaptureInput.damaged("its gzip data is corrupt");
    }
  }

  private static InputStream buffered(InputStream in) {
    return new BufferedInputStream(in, 64 * 1024);
  }

  private static int magic(InputStream in) throws IOException {
    in.mark(Integer.BYTES);
    byte[] first = in.readNBytes(Integer.BYTES);
    in.reset();
    if (first.length == 0) {
      throw new UnreadableCaptureException("is empty");
    }
    return ByteBuffer.wrap(Arrays.copyOf(first, Integer.BYTES)).getInt();
  }

  private static String whatElse(int magic) {
    return switch (magic) {
      case 0x504b0304 -> "is a zip archive. Unpack it first";
      case 0x377abcaf -> "is a 7z archive. Unpack it first";
      case 0x52617221 -> "is a rar archive. Unpack it first";
      case 0xfd377a58 -> "is compressed with xz. Unpack it first";
      case 0x28b52ffd -> "is compressed with zstd. Unpack it first";
      case 0x04224d18 -> "is compressed with lz4. Unpack it first";
      case 0x0d0a0d0d, 0x0d0a0d0a, 0x0a0d0ac0, 0x0a0a0a0a ->
          "had its line ends changed, as happens to text. Copy it again as a binary file";
      default ->
          magic >>> 16 == 0xfffe
              ? "is UTF-16 text, as PowerShell's > makes it. Have the capturing program write the file"
              : "is neither pcap nor pcapng. If Wireshark opens it, save it from there as pcapng";
    };
  }
}
