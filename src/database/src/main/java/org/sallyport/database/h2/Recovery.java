package org.sallyport.database.h2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.BitSet;
import java.util.Optional;

/**
 * The state from which H2 may go on, worked out without a write to any file.
 *
 * @param image the file with the changes that it still needs
 * @param note what the operator should know about it
 */
record Recovery(FileImage image, long version, Optional<String> note) {
  /** H2's two copies of its header, which have a checksum of their own. */
  static final int HEADER_BLOCKS = 2;

  /**
   * @throws DamagedFileException if something that was acknowledged is lost
   */
  static Recovery of(StoreFiles files, FileChannel file) throws IOException {
    long acknowledged = AcknowledgedVersion.read(files.acknowledged());
    Optional<Journal.Content> journal =
        Journal.read(files.journal()).filter(content -> content.version() >= acknowledged);
    if (journal.isEmpty()) {
      return withoutJournal(files, file, acknowledged);
    }
    // Replaying the journal would undo what another program has written since.
    FileImage plain = new FileImage(file);
    if (isWrittenByAnother(plain, journal.get(), acknowledged)) {
      Optional<Inspection> found = Inspection.ofEveryPage(plain);
      if (found.isPresent()) {
        return new Recovery(
            plain,
            found.get().version(),
            Optional.of("was changed by another program, and is used as it is"));
      }
    }
    return replayed(file, journal.get());
  }

  private static boolean isWrittenByAnother(
      FileImage plain, Journal.Content journal, long acknowledged) throws IOException {
    Optional<Inspection> found = Inspection.of(plain);
    long version = found.map(Inspection::version).orElse(0L);
    // One more version alone may be a torn write, on a disk that does not keep their order.
    if (version > journal.version() + 1) {
      return true;
    }
    // The journal may end in writes that were never synced, and so be ahead of that program too.
    return version > Math.max(acknowledged, journal.firstVersion())
        && found.filter(Inspection::wasClosed).isPresent()
        && hasForeignHeader(plain, journal);
  }

  private static boolean hasForeignHeader(FileImage plain, Journal.Content journal)
      throws IOException {
    ByteBuffer first = ByteBuffer.allocate(Change.BLOCK_BYTES);
    ByteBuffer second = ByteBuffer.allocate(Change.BLOCK_BYTES);
    plain.read(first, 0);
    plain.read(second, Change.BLOCK_BYTES);
    return first.rewind().equals(second.rewind())
        && !journal.headers().contains(BlockChecksums.crc(first));
  }

  /** A new file, one of the first release, or one whose journal is lost. */
  private static Recovery withoutJournal(StoreFiles files, FileChannel file, long acknowledged)
      throws IOException {
    FileImage image = new FileImage(file);
    if (file.size() == 0) {
      if (acknowledged > 0 || files.vaultKey().exists()) {
        throw new DamagedFileException("is empty, although there was a database");
      }
      return new Recovery(image, 0, Optional.empty());
    }
    Inspection found =
        Inspection.ofEveryPage(image)
            .orElseThrow(() -> new DamagedFileException("is damaged: H2 cannot read all of it"));
    requireVersion(found, Math.max(acknowledged, found.leastVersion()));
    return new Recovery(
        image,
        found.version(),
        acknowledged == 0
            ? Optional.empty()
            : Optional.of("has lost its journal, but holds all that was acknowledged"));
  }

  private static Recovery replayed(FileChannel file, Journal.Content journal) throws IOException {
    FileImage image = new FileImage(file);
    journal.changes().forEach(image::apply);
    int blocks = journal.checksums().blocks();
    BitSet wrong = journal.checksums().differences(BlockChecksums.of(image));
    // Blocks that H2 no longer needs may be lost, as long as it cannot take them for a chunk.
    image.apply(Change.truncation(blocks));
    wrong.stream()
        .filter(block -> block >= HEADER_BLOCKS)
        .forEach(block -> image.apply(Change.erase(block)));
    Optional<Inspection> found = Inspection.of(image);
    if (found.filter(one -> one.version() < journal.version()).isPresent()) {
      StoreHeader.pointingAt(journal.version(), image).ifPresent(image::apply);
      found = Inspection.of(image);
    }
    if (!wrong.isEmpty() && !found.filter(one -> serves(one, journal, wrong)).isPresent()) {
      throw new DamagedFileException(describe(file, wrong, blocks));
    }
    if (blocks > 0) {
      requireVersion(
          found.orElseThrow(() -> new DamagedFileException("is damaged: H2 cannot open it")),
          journal.version());
    }
    return new Recovery(
        image,
        journal.version(),
        wrong.isEmpty()
            ? Optional.empty()
            : Optional.of(
                "had wrong checksums in %d of its blocks, but lost no data; check the disk"
                    .formatted(wrong.cardinality())));
  }

  private static boolean serves(Inspection found, Journal.Content journal, BitSet wrong) {
    return found.version() == journal.version() && !found.usedBlocks().intersects(wrong);
  }

  private static String describe(FileChannel file, BitSet wrong, int blocks) throws IOException {
    long bytes = (long) blocks * Change.BLOCK_BYTES;
    if (file.size() == 0) {
      return "is empty, but should have " + bytes + " bytes";
    }
    return "is damaged or an older copy: "
        + (wrong.length() > file.size() / Change.BLOCK_BYTES
            ? "it has " + file.size() + " bytes of " + bytes
            : "its checksums fail in %d of %d blocks, first at byte %d"
                .formatted(
                    wrong.cardinality(), blocks, (long) wrong.nextSetBit(0) * Change.BLOCK_BYTES));
  }

  private static void requireVersion(Inspection found, long least) throws DamagedFileException {
    if (found.version() < least) {
      throw new DamagedFileException(
          "is damaged or an older copy: it holds version %d, but version %d was acknowledged"
              .formatted(found.version(), least));
    }
  }
}
