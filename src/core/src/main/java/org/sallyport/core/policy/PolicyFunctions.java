package org.sallyport.core.policy;

import java.io.IOException;
import java.util.List;

/** Connects to the policy functions that the settings name. */
@FunctionalInterface
public interface PolicyFunctions {
  /** It does not wait for them. The caller closes each. */
  List<PolicyFunction> connect(PolicyListener listener) throws IOException;
}
