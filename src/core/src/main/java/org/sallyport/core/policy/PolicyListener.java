package org.sallyport.core.policy;

import java.util.Optional;

/** Hears what a policy function says unasked. No method blocks. */
public interface PolicyListener {
  /** The phone's IMPI, or else its address. Empty if we have no such session. */
  Optional<String> whose(PolicySessionKey key);

  /** An ASR, an RAR or their like on N5. The session is still to be closed. */
  void bearerLost(PolicySessionKey key, BearerLoss loss);
}
