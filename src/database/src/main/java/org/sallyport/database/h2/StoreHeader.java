package org.sallyport.database.h2;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.sallyport.database.h2.Change.BLOCK_BYTES;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.h2.mvstore.DataUtils;

/**
 * H2 writes a chunk, and then, if it could not find that chunk otherwise, a header that points at
 * it. This supplies the header where a crash came between the two.
 */
final class StoreHeader {
  private StoreHeader() {}

  /** Both copies. Empty if the image has no header, or no chunk of that version. */
  static Optional<Change> pointingAt(long version, FileImage image) throws IOException {
    Optional<Map<String, String>> header = fields(block(image, 0));
    for (int block = Recovery.HEADER_BLOCKS;
        header.isPresent() && block < image.blocks();
        block++) {
      Change start = block(image, block);
      Optional<Map<String, String>> chunk =
          start.version() == version ? fields(start) : Optional.empty();
      if (chunk.isPresent()) {
        header.get().put("chunk", chunk.get().get("chunk"));
        header.get().put("block", Integer.toHexString(block));
        header.get().put("version", Long.toHexString(version));
        return Optional.of(encode(header.get()));
      }
    }
    return Optional.empty();
  }

  private static Change encode(Map<String, String> fields) {
    fields.remove("clean");
    fields.remove("fletcher");
    StringBuilder text = DataUtils.appendMap(new StringBuilder(), new HashMap<>(fields));
    byte[] summed = text.toString().getBytes(ISO_8859_1);
    DataUtils.appendMap(text, "fletcher", DataUtils.getFletcher32(summed, 0, summed.length));
    byte[] line = (text + "\n").getBytes(ISO_8859_1);
    return new Change(0, ByteBuffer.allocate(2 * BLOCK_BYTES).put(0, line).put(BLOCK_BYTES, line));
  }

  /** Of the line that a block begins with. */
  private static Optional<Map<String, String>> fields(Change block) {
    return ISO_8859_1
        .decode(block.content().duplicate())
        .toString()
        .lines()
        .findFirst()
        .map(String::strip)
        .filter(line -> line.matches("\\w+:\\w*(,\\w+:\\w*)*+"))
        .map(DataUtils::parseMap);
  }

  private static Change block(FileImage image, int block) throws IOException {
    ByteBuffer content = ByteBuffer.allocate(BLOCK_BYTES);
    image.read(content, (long) block * BLOCK_BYTES);
    return new Change(block, content.rewind());
  }
}
