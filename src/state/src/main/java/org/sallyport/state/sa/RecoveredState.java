package org.sallyport.state.sa;

import java.util.List;
import org.sallyport.core.access.UeContext;

/**
 * The phones that the P-CSCF's last run had stored.
 *
 * @param resumed those that it serves as before
 * @param lost those that it cannot
 */
public record RecoveredState(List<UeContext> resumed, List<UeContext> lost) {
  static final RecoveredState NONE = new RecoveredState(List.of(), List.of());
}
