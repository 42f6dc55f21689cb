package io.hakes.server;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;

/**
 * Keeps the Java client's auto-configuration out of the server. The client is on the class path for the commands, and
 * would otherwise give each node a client bean and a health indicator that calls port 8080.
 */
final class ClientAutoConfigurationFilter implements AutoConfigurationImportFilter {
    @Override
    public boolean[] match(@Nullable String[] candidates, AutoConfigurationMetadata metadata) {
        boolean[] kept = new boolean[candidates.length];
        for (int i = 0; i < kept.length; i++) {
            // A candidate that an earlier filter has removed is null.
            String name = candidates[i];
            kept[i] = name == null || !name.startsWith("io.hakes.client.");
        }
        return kept;
    }
}
