package io.hakes.gateway.embed;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * The built-in embedder {@code local}, which runs all-MiniLM-L6-v2 in this process. The model is loaded on first use,
 * on one of this class's threads. Queries have their own thread pool, so that a bulk load does not delay searches.
 */
final class LocalEmbedder implements Embedder {
    static final String NAME = "local";

    /** The error message for a server that lacks this embedder. */
    static final String NOT_INSTALLED = "the embedder 'local' is not in this archive of HAKES; use the archive whose"
            + " name ends in -local.tar, or set up an endpoint under hakes.embedders";

    private static final Logger LOG = LoggerFactory.getLogger(LocalEmbedder.class);
    private static final String RESOURCE = "all-minilm-l6-v2-q";
    private static final int DIMENSION = 384;
    private static final int THREADS = Runtime.getRuntime().availableProcessors();

    /** Far more than the model reads. The tokenizer would go through a whole megabyte before it drops the rest. */
    private static final int MAX_CHARACTERS = 16_384;

    private final ExecutorService queryThreads = threads("hakes-embed-query-");
    private final ExecutorService documentThreads = threads("hakes-embed-document-");

    /** Guarded by this. */
    private @Nullable SentenceModel loaded;

    /** Tells whether the model and its libraries are on the class path, and loads none of their native code. */
    static boolean isInstalled() {
        ClassLoader loader = LocalEmbedder.class.getClassLoader();
        return LocalEmbedder.class.getResource("/" + RESOURCE + ".onnx") != null
                && ClassUtils.isPresent("ai.onnxruntime.OrtEnvironment", loader)
                && ClassUtils.isPresent("ai.djl.huggingface.tokenizers.HuggingFaceTokenizer", loader);
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public String model() {
        return "all-MiniLM-L6-v2";
    }

    @Override
    public Integer dimension() {
        return DIMENSION;
    }

    @Override
    public Mono<Integer> findDimension() {
        return Mono.just(DIMENSION);
    }

    /** A request queues only as many texts as there are threads, so requests share them evenly. */
    @Override
    @SuppressWarnings("UnnecessaryMethodReference")
    public Mono<List<float[]>> embed(List<String> texts, Purpose purpose, int dimension, IntFunction<String> subject) {
        // Reactor would interrupt an ExecutorService's task on cancellation, which could break the loading for good.
        ExecutorService pool = purpose == Purpose.QUERY ? queryThreads : documentThreads;
        Scheduler threads = Schedulers.fromExecutor(pool::execute);
        float[][] vectors = new float[texts.size()][];
        return Flux.range(0, texts.size())
                .flatMap(
                        i -> Mono.fromRunnable(() -> vectors[i] = embed(texts.get(i)))
                                .subscribeOn(threads),
                        THREADS)
                .then(Mono.fromSupplier(() -> List.of(vectors)));
    }

    /** Waits for the texts in progress, since the model must not be freed while native code uses it. */
    @Override
    public void close() {
        queryThreads.close();
        documentThreads.close();
        synchronized (this) {
            if (loaded != null) {
                loaded.close();
                loaded = null;
            }
        }
    }

    private float[] embed(String text) {
        try {
            return load().embed(Embedder.truncate(text, MAX_CHARACTERS));
        } catch (RuntimeException | LinkageError e) {
            LOG.error("The embedder 'local' failed", e);
            throw ErrorCode.UNAVAILABLE.because("embedder 'local' failed: " + HakesException.describe(e));
        }
    }

    private synchronized SentenceModel load() {
        if (loaded == null) {
            loaded = new SentenceModel(RESOURCE);
        }
        return loaded;
    }

    private static ExecutorService threads(String name) {
        return Executors.newFixedThreadPool(
                THREADS, Thread.ofPlatform().name(name, 0).daemon().factory());
    }
}
