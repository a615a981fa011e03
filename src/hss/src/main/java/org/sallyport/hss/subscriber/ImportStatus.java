package org.sallyport.hss.subscriber;

/**
 * How far an import is.
 *
 * @param total rows in this stage; 0 while they are not counted
 */
public record ImportStatus(Stage stage, int done, int total) {
  public static final ImportStatus IDLE = new ImportStatus(Stage.IDLE, 0, 0);

  /** In the order in which they come. */
  public enum Stage {
    IDLE,
    READING,
    COMPARING,
    STORING,
    COMMITTING
  }
}
