package io.hakes.client.boot;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The settings of the auto-configured client.
 *
 * @param url URL of a server or a gateway, or lb://SERVICE to find gateways through Spring Cloud.
 * @param apiKey Key to send as a bearer token.
 * @param timeout How long one attempt at a call may take.
 * @param retries How many more attempts a call may have after its first.
 * @param batchPoints Most points in one request of a bulk upsert.
 * @param batchSize Largest request of a bulk upsert.
 * @param gzip Whether to compress the bodies of requests.
 */
@ConfigurationProperties("hakes.client")
record HakesClientProperties(
        @DefaultValue("http://127.0.0.1:8080") String url,
        @Nullable String apiKey,
        @DefaultValue("30s") Duration timeout,
        @DefaultValue("8") int retries,
        @DefaultValue("1000") int batchPoints,
        @DefaultValue("8MB") DataSize batchSize,
        @DefaultValue("false") boolean gzip) {

    /** Leaves the key out. */
    @Override
    public String toString() {
        return "HakesClientProperties[url=" + url + "]";
    }
}
