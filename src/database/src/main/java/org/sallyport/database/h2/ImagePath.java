package org.sallyport.database.h2;

import java.nio.channels.FileChannel;
import java.util.Objects;
import org.h2.mvstore.FileStore;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;
import org.jspecify.annotations.Nullable;

/**
 * Hands H2 an image, since H2 opens files only by name. Opening the file a second time would cost
 * this process its lock. H2 makes the instances by reflection.
 */
public final class ImagePath extends FilePathWrapper {
  private static final String SCHEME = "image";
  private static final ThreadLocal<FileImage> OPENING = new ThreadLocal<>();

  static {
    FilePath.register(new ImagePath());
  }

  /** Opens the store on that image, for reading. */
  static void open(FileStore<?> store, FileImage image) {
    OPENING.set(image);
    try {
      store.open(SCHEME + ":", true, null);
    } finally {
      OPENING.remove();
    }
  }

  @Override
  public FileChannel open(String mode) {
    return JournaledChannel.reading(Objects.requireNonNull(OPENING.get()));
  }

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  public @Nullable FilePath getParent() {
    return null;
  }
}
