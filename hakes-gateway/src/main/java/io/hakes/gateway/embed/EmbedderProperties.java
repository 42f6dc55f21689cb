package io.hakes.gateway.embed;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.refine.Vectors;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The {@code hakes.embedders.NAME.*} properties, which configure the remote embedders.
 *
 * @param embedders the endpoints by name
 */
@ConfigurationProperties("hakes")
public record EmbedderProperties(@DefaultValue Map<String, Endpoint> embedders) {

    /**
     * One model behind an OpenAI-compatible API.
     *
     * @param url the API's base, such as {@code https://api.openai.com/v1}, or the whole address of its embeddings
     * @param key sent as a bearer token, if there is one
     * @param model as the provider names it
     * @param dimension the length of its vectors, or null to ask it for one
     * @param queryPrefix put before each query
     * @param documentPrefix put before each document
     * @param maxCharacters a longer text is cut to this length before the prefix is added; null sends it whole
     * @param batchSize texts in one call
     * @param batchBytes their size together, in UTF-8. A text has no more tokens than bytes
     * @param concurrency calls that one request has under way
     * @param maxRequests requests that may wait for this embedder at once
     * @param timeout for one call, up to the last byte of its reply
     * @param retries how often a call is repeated after a failure that may pass
     * @param maxRetryWait the longest {@code Retry-After} that a request waits for
     */
    public record Endpoint(
            @Nullable String url,
            @Nullable String key,
            @Nullable String model,
            @Nullable Integer dimension,
            @Nullable String queryPrefix,
            @Nullable String documentPrefix,
            @Nullable Integer maxCharacters,
            @DefaultValue("32") int batchSize,
            @DefaultValue("256KB") DataSize batchBytes,
            @DefaultValue("4") int concurrency,
            @DefaultValue("128") int maxRequests,
            @DefaultValue("30s") Duration timeout,
            @DefaultValue("2") int retries,
            @DefaultValue("10s") Duration maxRetryWait) {

        /**
         * Validates the settings. If the constructor did, Spring would report the failure with a value, maybe the key.
         */
        void check(String name) {
            require(
                    name.matches("[A-Za-z0-9][A-Za-z0-9_-]{0,63}"),
                    name,
                    "",
                    "needs a name of letters, digits and '-'");
            require(!name.equals(LocalEmbedder.NAME), name, "", "is built in and has no settings; choose another name");
            require(isAddress(url), name, ".url", "must be an http or https address, with no user or password in it");
            require(model != null && !model.isBlank(), name, ".model", "is required");
            require(token().matches("[!-~]*"), name, ".key", "must be printable ASCII, with no spaces");
            require(
                    dimension == null || (dimension >= 1 && dimension <= Vectors.MAX_DIMENSION),
                    name,
                    ".dimension",
                    "must be from 1 to " + Vectors.MAX_DIMENSION);
            require(maxCharacters == null || maxCharacters > 0, name, ".max-characters", "must be at least 1");
            require(batchSize >= 1 && batchSize <= 2048, name, ".batch-size", "must be from 1 to 2048");
            require(batchBytes.toBytes() > 0, name, ".batch-bytes", "must be at least 1");
            require(concurrency > 0, name, ".concurrency", "must be at least 1");
            require(maxRequests > 0, name, ".max-requests", "must be at least 1");
            require(timeout.isPositive(), name, ".timeout", "must be above 0");
            require(retries >= 0 && retries <= 10, name, ".retries", "must be from 0 to 10");
            require(!maxRetryWait.isNegative(), name, ".max-retry-wait", "cannot be negative");
        }

        /** Returns the key, or an empty string. One that was read from a file often ends in a line break. */
        String token() {
            return key == null ? "" : key.strip();
        }

        /** Returns where the calls go. A query string is kept. */
        URI address() {
            URI given = URI.create(requireNonNull(url));
            String path = given.getRawPath().replaceFirst("/+$", "");
            return URI.create(given.getScheme() + "://" + given.getRawAuthority()
                    + (path.endsWith("/embeddings") ? path : path + "/embeddings")
                    + (given.getRawQuery() == null ? "" : "?" + given.getRawQuery()));
        }

        /** Leaves out the key, and the address, which may hold one. */
        @Override
        public String toString() {
            return "Endpoint[model=" + model + "]";
        }

        private static boolean isAddress(@Nullable String url) {
            try {
                URI parsed = new URI(requireNonNullElse(url, ""));
                return ("http".equals(parsed.getScheme()) || "https".equals(parsed.getScheme()))
                        && parsed.getHost() != null
                        && parsed.getRawUserInfo() == null;
            } catch (URISyntaxException e) {
                return false;
            }
        }

        private static void require(boolean holds, String name, String property, String rule) {
            if (!holds) {
                throw ErrorCode.INVALID_REQUEST.because("hakes.embedders." + name + property + " " + rule);
            }
        }
    }
}
