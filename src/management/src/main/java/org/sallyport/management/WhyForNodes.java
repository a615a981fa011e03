package org.sallyport.management;

import jakarta.annotation.PostConstruct;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import jakarta.inject.Inject;
import org.sallyport.api.Json;
import org.sallyport.state.RuntimeRegistry;

/** Lets the other nodes of a cluster ask this one about a phone. */
@Startup
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class WhyForNodes {
  @EJB private RuntimeRegistry runtime;
  @Inject private WhyAnswers answers;

  @PostConstruct
  void start() {
    runtime.attachWhy(who -> Json.write(answers.here(who)));
  }
}
