package org.sallyport.cli.run;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import org.sallyport.cli.run.DoctorCommand.Check;
import org.sallyport.core.settings.Settings;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.database.h2.H2File;
import org.sallyport.state.store.DatabaseDiagnosis;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.StoreException;

/** Tries the database before WildFly boots, and changes nothing in it. */
final class DatabaseCheck {
  private static final String NAME = "Database";
  private static final String IN_USE = "90020";

  private DatabaseCheck() {}

  static Check of(Settings settings) {
    DatabaseAccess database = DatabaseAccess.of(settings);
    if (database.postgres().isEmpty()) {
      return ofH2(database);
    }
    try (Connection connection = database.connect()) {
      Optional<String> unfit = DatabaseDiagnosis.unfit(database, connection);
      if (unfit.isPresent()) {
        return new Check(NAME, false, true, unfit.get());
      }
      KeyFile.verify(database.data(), connection);
      String fine =
          "PostgreSQL " + connection.getMetaData().getDatabaseMajorVersion() + " admits the user.";
      return DatabaseDiagnosis.undurable(database, connection)
          .map(warning -> new Check(NAME, false, false, warning))
          .orElse(new Check(NAME, true, true, fine));
    } catch (SQLException e) {
      return new Check(NAME, false, true, DatabaseDiagnosis.of(database, e));
    } catch (StoreException e) {
      return new Check(NAME, false, true, String.valueOf(e.getMessage()));
    }
  }

  private static Check ofH2(DatabaseAccess database) {
    String place = "H2, in " + database;
    try {
      if (new H2File(database.data()).isNew()) {
        return new Check(NAME, true, true, place + ".");
      }
      try (Connection connection = database.connectToH2ReadOnly()) {
        KeyFile.verify(database.data(), connection);
      }
      return new Check(NAME, true, true, place + ", is intact.");
    } catch (SQLException e) {
      return IN_USE.equals(e.getSQLState())
          ? new Check(NAME, true, true, place + ", is in use, and so cannot be checked.")
          : new Check(NAME, false, true, DatabaseDiagnosis.of(database, e));
    } catch (StoreException e) {
      return new Check(NAME, false, true, String.valueOf(e.getMessage()));
    }
  }
}
