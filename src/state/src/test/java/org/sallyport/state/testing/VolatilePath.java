package org.sallyport.state.testing;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import org.h2.store.fs.FileBaseDefault;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;

/**
 * A file system of H2's that tells a {@link VolatileDisk} of each change, and really syncs none.
 */
public final class VolatilePath extends FilePathWrapper {
  private static volatile VolatileDisk disk;

  static void mount(VolatileDisk mounted) {
    disk = mounted;
    FilePath.register(new VolatilePath());
  }

  /** The URL with this file system beneath the others. */
  public static String beneath(String h2Url) {
    return h2Url.replaceFirst(":/", ":volatile:/");
  }

  @Override
  public String getScheme() {
    return "volatile";
  }

  @Override
  public FileChannel open(String mode) throws IOException {
    return new Channel(super.open(mode), isDirectory() ? null : disk.open(path()), path());
  }

  @Override
  public void moveTo(FilePath target, boolean atomicReplace) {
    super.moveTo(target, atomicReplace);
    disk.move(path(), ((VolatilePath) target).path());
  }

  @Override
  public void delete() {
    super.delete();
    disk.delete(path());
  }

  private Path path() {
    return Path.of(getBase().name);
  }

  private static final class Channel extends FileBaseDefault {
    private final FileChannel real;
    private final VolatileDisk.Inode inode;
    private final Path path;

    /** A directory has no inode here. */
    Channel(FileChannel real, VolatileDisk.Inode inode, Path path) {
      this.real = real;
      this.inode = inode;
      this.path = path;
    }

    @Override
    public int write(ByteBuffer content, long position) throws IOException {
      ByteBuffer copy = content.slice();
      int written = real.write(content, position);
      inode.write((int) position, copy.limit(written));
      inode.setLength((int) real.size());
      return written;
    }

    @Override
    protected void implTruncate(long size) throws IOException {
      inode.setLength((int) real.truncate(size).size());
    }

    @Override
    public void force(boolean metadata) {
      if (inode == null) {
        disk.syncEntries(path);
      } else {
        inode.sync();
      }
    }

    @Override
    public int read(ByteBuffer target, long position) throws IOException {
      return real.read(target, position);
    }

    @Override
    public long size() throws IOException {
      return real.size();
    }

    @Override
    public FileLock tryLock(long position, long size, boolean shared) throws IOException {
      return real.tryLock(position, size, shared);
    }

    @Override
    protected void implCloseChannel() throws IOException {
      real.close();
    }
  }
}
