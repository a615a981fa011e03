package org.sallyport.core.sa;

import java.time.InstantSource;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.sallyport.core.access.StoreWriter;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.Settings;

/** All that the SA table uses and does not own. */
public record SaTableDependencies(
    Supplier<Settings> settings,
    InstantSource clock,
    RandomGenerator random,
    SaBackend backend,
    SaStore store,
    StoreWriter writer,
    Journal journal) {}
