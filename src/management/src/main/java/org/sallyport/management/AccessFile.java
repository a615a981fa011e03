package org.sallyport.management;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Set;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.state.Configuration;

/**
 * Tells the commands where the API is and gives them its token, in a file that only the server's
 * user can read. The file stays locked while the server lives, so that a command never sends keys
 * to whatever took the port after a crash.
 */
@Singleton
@Startup
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class AccessFile {
  private static final int TOKEN_BYTES = 32;

  @EJB private Configuration configuration;
  private final String token = newToken();
  private Path path;
  private FileChannel file;

  @PostConstruct
  void publish() {
    Settings settings = configuration.settings();
    String host =
        Addresses.host(Addresses.parse(System.getProperty("jboss.bind.address", "127.0.0.1")));
    String url = "http://" + host + ":" + settings.get(SettingKeys.HTTP_PORT) + "/sallyport/api/";
    Path directory = settings.get(SettingKeys.DATA);
    path = directory.resolve("api-access");
    try {
      Files.createDirectories(directory);
      Files.deleteIfExists(path);
      file =
          FileChannel.open(
              path,
              Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      file.write(StandardCharsets.US_ASCII.encode("url=" + url + "\ntoken=" + token + "\n"));
      file.lock();
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot write " + path + ". Check the directory's owner and free space.", e);
    }
  }

  @PreDestroy
  void remove() {
    try {
      file.close();
      Files.deleteIfExists(path);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public boolean matchesToken(String given) {
    return MessageDigest.isEqual(
        token.getBytes(StandardCharsets.UTF_8), given.getBytes(StandardCharsets.UTF_8));
  }

  private static String newToken() {
    byte[] random = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(random);
    return HexFormat.of().formatHex(random);
  }
}
