package org.sallyport.core.policy;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.identity.Impi;

/**
 * All that a session needs now. It replaces what was sent before.
 *
 * @param user empty for an emergency caller that is not registered
 * @param components audio first
 * @param severalDialogues whether it adds to the flows of other early dialogs (TS 29.214 A.3.1)
 * @param serviceUrn such as {@code urn:service:sos}
 */
public record ServiceInformation(
    Optional<Impi> user,
    InetAddress ueAddress,
    List<MediaComponent> components,
    boolean severalDialogues,
    Optional<String> serviceUrn) {}
