package org.sallyport.hss.file;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.IdentityHashMap;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;

/**
 * Unpacks a workbook within limits, and packs the parts that {@link WorkbookLimits} has checked
 * into a new archive. The library has no limits of its own. It gets only the new archive, since the
 * directory of the original may lead to other data than was checked.
 */
final class WorkbookArchive {
  static final int MAX_PACKED = 32 * 1024 * 1024;
  static final int MAX_UNPACKED = 128 * 1024 * 1024;
  static final int MAX_PARTS = 1000;

  private final WorkbookLimits limits;
  private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
  private long unpacked;

  private WorkbookArchive(WorkbookLimits limits) {
    this.limits = limits;
  }

  static byte[] checked(byte[] original, WorkbookLimits limits)
      throws IOException, XMLStreamException {
    if (original.length > MAX_PACKED) {
      throw WorkbookLimits.over("32 MiB");
    }
    return new WorkbookArchive(limits).repack(original);
  }

  private byte[] repack(byte[] original) throws IOException, XMLStreamException {
    boolean isWorkbook = false;
    IdentityHashMap<ZipArchiveEntry, Long> checksums = new IdentityHashMap<>();
    try (ZipArchiveInputStream in =
            new ZipArchiveInputStream(new ByteArrayInputStream(original), "UTF-8", false, true);
        ZipOutputStream out = new ZipOutputStream(packed)) {
      out.setLevel(Deflater.BEST_SPEED);
      int parts = 0;
      for (ZipArchiveEntry part = in.getNextEntry(); part != null; part = in.getNextEntry()) {
        if (++parts > MAX_PARTS) {
          throw WorkbookLimits.over(MAX_PARTS + " parts");
        }
        if (part.getMethod() != ZipEntry.DEFLATED && part.getMethod() != ZipEntry.STORED) {
          throw new IOException("A workbook's parts are deflated or stored.");
        }
        isWorkbook |= part.getName().equalsIgnoreCase("[Content_Types].xml");
        if (part.getName()
            .matches(
                "(?i)\\[Content_Types]\\.xml|xl/((_rels|worksheets)/)?[^/]{1,200}\\.(xml|rels)")) {
          out.putNextEntry(new ZipEntry(part.getName()));
          Part content = new Part(in, out);
          limits.check(content);
          checksums.put(part, content.checksum.getValue());
        } else {
          new Part(in, OutputStream.nullOutputStream()).transferTo(OutputStream.nullOutputStream());
        }
      }
    }
    // An archive may state a part's checksum only after its data.
    if (checksums.entrySet().stream().anyMatch(part -> part.getKey().getCrc() != part.getValue())) {
      throw new IOException("A part does not match its checksum.");
    }
    if (!isWorkbook) {
      throw new BadValueException(
          "it is a zip archive or an .ods workbook, but no .xlsx workbook",
          "Unpack an archive. For a workbook, choose File > Save As with the type .xlsx or CSV");
    }
    limits.finish();
    return packed.toByteArray();
  }

  /** Counts and copies what is read of one part. */
  private final class Part extends InputStream {
    private final InputStream source;
    private final OutputStream copy;
    private final CRC32 checksum = new CRC32();

    Part(InputStream source, OutputStream copy) {
      this.source = source;
      this.copy = copy;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] into, int start, int length) throws IOException {
      int count = source.read(into, start, length);
      if (count > 0) {
        unpacked += count;
        if (unpacked > MAX_UNPACKED) {
          throw WorkbookLimits.over("128 MiB when unpacked");
        }
        if (packed.size() > MAX_PACKED) {
          throw WorkbookLimits.over("32 MiB");
        }
        copy.write(into, start, count);
        checksum.update(into, start, count);
      }
      return count;
    }
  }
}
