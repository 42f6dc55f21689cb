package io.hakes.client;

import static io.hakes.client.Blocking.await;
import static io.hakes.client.Blocking.finish;

import io.micrometer.observation.ObservationRegistry;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A HAKES server or cluster. Its calls block; {@link #reactive} has the same ones for Reactor.
 *
 * <p>Make one and share it: it pools connections, and remembers its writes so that its reads see them. It needs no
 * closing.
 */
public final class HakesClient {
    private final ReactiveHakesClient reactive;

    private HakesClient(ReactiveHakesClient reactive) {
        this.reactive = reactive;
    }

    /** Starts a client of one URL, such as {@code http://127.0.0.1:8080}. It connects on the first call. */
    public static Builder builder(String url) {
        return builder(FixedRouter.parse(url));
    }

    /** Starts a client of several gateways. */
    public static Builder builder(Router router) {
        return new Builder(router);
    }

    /** Returns the non-blocking side of this client. Each side reads the other's writes. */
    public ReactiveHakesClient reactive() {
        return reactive;
    }

    /** Returns a handle for a name or an alias, and sends nothing. */
    public HakesCollection collection(String name) {
        return new HakesCollection(reactive.collection(name));
    }

    /** Leaves out a collection whose log is damaged. A call on that collection fails, and names the file. */
    public List<CollectionInfo> collections() {
        return await(reactive.collections());
    }

    /** Returns every collection as one page, which also names those whose logs are damaged. */
    public CollectionPage allCollections() {
        return await(reactive.allCollections());
    }

    /**
     * Returns one page of the collections whose names start with a prefix, which may be empty.
     *
     * @param cursor the {@link CollectionPage#nextCursor} of the page before, or null for the first page
     */
    public CollectionPage collections(String prefix, int limit, @Nullable String cursor) {
        return await(reactive.collections(prefix, limit, cursor));
    }

    /** Returns each alias with the name of its collection. */
    public Map<String, String> aliases() {
        return await(reactive.aliases());
    }

    /** Creates an alias, or switches it in one step. */
    public void putAlias(String alias, String collection) {
        finish(reactive.putAlias(alias, collection));
    }

    public void dropAlias(String alias) {
        finish(reactive.dropAlias(alias));
    }

    public List<Job> jobs() {
        return await(reactive.jobs());
    }

    public Job job(String id) {
        return await(reactive.job(id));
    }

    /** Asks a job to stop, and returns at once. */
    public Job cancelJob(String id) {
        return await(reactive.cancelJob(id));
    }

    /** Returns the job each time that it changes, until it is over. Close the stream to stop watching sooner. */
    public Stream<Job> watchJob(String id) {
        return reactive.watchJob(id).toStream();
    }

    public ClusterInfo cluster() {
        return await(reactive.cluster());
    }

    /** Returns what the server can embed text with. */
    public List<Embedder> embedders() {
        return await(reactive.embedders());
    }

    /** Makes a key. Its {@link ApiKey#key} is the secret, which the server cannot show again. */
    public ApiKey createKey(KeySpec spec) {
        return await(reactive.createKey(spec));
    }

    /** Returns the keys that were made at run time, without their secrets. */
    public List<ApiKey> keys() {
        return await(reactive.keys());
    }

    /** Revokes a key by its {@link ApiKey#id}. */
    public void revokeKey(String id) {
        finish(reactive.revokeKey(id));
    }

    /** Returns what this client's own key may do. Any key may ask. */
    public CurrentKey currentKey() {
        return await(reactive.currentKey());
    }

    /** Returns the keys with the hashes of their secrets, as JSON text for {@link #restoreKeys}. */
    public String backupKeys() {
        return await(reactive.backupKeys());
    }

    /** Adds those keys of a {@link #backupKeys backup} that the server lacks, and returns how many. */
    public long restoreKeys(String backup) {
        return await(reactive.restoreKeys(backup));
    }

    /** The settings of a client. A builder is for one thread. */
    public static final class Builder {
        private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);

        private final Router router;
        private @Nullable String apiKey;
        private Duration timeout = Duration.ofSeconds(30);
        private Retries.Limit retries = new Retries.Limit(8, null);
        private Batching batching = new Batching(1000, 8 << 20);
        private boolean gzip;
        private ObservationRegistry observationRegistry = ObservationRegistry.NOOP;
        private @Nullable HttpClient httpClient;

        private Builder(Router router) {
            this.router = router;
        }

        /** Sets the key, less any white space around it. Null or blank is none. */
        public Builder apiKey(@Nullable String key) {
            String stripped = key == null ? "" : key.strip();
            // The JDK would refuse it too, with the key in its message.
            check(stripped.matches("[ -~]*"), "the API key has a character that is not printable ASCII");
            apiKey = stripped.isEmpty() ? null : stripped;
            return this;
        }

        /** Sets how long one attempt may take; the default is 30 seconds. */
        public Builder timeout(Duration limit) {
            check(limit.toMillis() > 0, "the timeout must be at least 1 ms");
            timeout = limit;
            return this;
        }

        /** Sets how many more attempts a call may have after its first; the default is 8. */
        public Builder retries(int limit) {
            check(limit >= 0, "retries cannot be negative");
            retries = new Retries.Limit(limit, null);
            return this;
        }

        /** Has a call repeated for up to this long, in place of a number of {@link #retries}, as suits a batch job. */
        public Builder retryFor(Duration limit) {
            check(!limit.isNegative(), "the time for retries cannot be negative");
            retries = new Retries.Limit(0, limit);
            return this;
        }

        /** Sets the largest request of a bulk upsert; the default is 1,000 points and 8 MiB. */
        public Builder batch(int points, int bytes) {
            check(points > 0 && bytes > 0, "a batch's points and bytes must both be positive");
            batching = new Batching(points, bytes);
            return this;
        }

        /**
         * Sets whether JSON bodies of 1 KiB or more are sent compressed; by default they are not. The sizes given to
         * {@link #batch}, like the server's limits, are those before compression.
         */
        public Builder gzip(boolean on) {
            gzip = on;
            return this;
        }

        /** Has each call observed, with its retries, as {@code hakes.client.requests}. */
        public Builder observationRegistry(ObservationRegistry registry) {
            observationRegistry = registry;
            return this;
        }

        /** Sets the HTTP client, as for a proxy or a private certificate authority. */
        public Builder httpClient(HttpClient client) {
            httpClient = client;
            return this;
        }

        /**
         * Makes the client, and sends nothing.
         *
         * @throws IllegalStateException if {@code jackson-annotations} on the class path is too old for Jackson 3
         */
        public HakesClient build() {
            JacksonCheck.run();
            Http http = new Http(httpClient == null ? defaultHttpClient() : httpClient, apiKey, timeout, gzip);
            return new HakesClient(
                    new ReactiveHakesClient(new Transport(router, http, retries, observationRegistry), batching));
        }

        /** The connect timeout must be the first to end: only it shows that a write never left. */
        private HttpClient defaultHttpClient() {
            Duration half = timeout.dividedBy(2);
            return HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .connectTimeout(half.compareTo(CONNECT_TIMEOUT) < 0 ? half : CONNECT_TIMEOUT)
                    .build();
        }

        private static void check(boolean fine, String problem) {
            if (!fine) {
                throw new IllegalArgumentException(problem);
            }
        }
    }
}
