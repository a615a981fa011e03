package org.sallyport.database.h2;

import java.io.IOException;
import java.nio.channels.FileChannel;
import org.h2.engine.Constants;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;

/** The file system in H2's URL. H2 makes its instances by reflection. */
public final class JournaledPath extends FilePathWrapper {
  private static final String SCHEME = "journaled";

  static {
    FilePath.register(new JournaledPath());
  }

  /** H2's name for that path on this file system. */
  static String nameOf(String path) {
    return SCHEME + ":" + path;
  }

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  public FileChannel open(String mode) throws IOException {
    return name.endsWith(Constants.SUFFIX_MV_FILE)
        ? JournaledChannel.open(new StoreFiles(getBase()), mode.equals("r"))
        : super.open(mode);
  }
}
