package org.sallyport.sipapp.scscf.registrar;

import java.util.List;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.Criteria;

/**
 * The user whose criteria run.
 *
 * @param aliases the identities of its implicit set that are not barred
 */
public record ServedUserProfile(
    Impu impu, List<Impu> aliases, Criteria criteria, boolean isRegistered) {
  public static ServedUserProfile in(Binding binding, Impu impu) {
    return new ServedUserProfile(impu, binding.identities(), binding.criteriaOf(impu), true);
  }
}
