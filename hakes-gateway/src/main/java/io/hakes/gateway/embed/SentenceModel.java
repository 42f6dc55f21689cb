package io.hakes.gateway.embed;

import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Map;

/**
 * Wraps one sentence-embedding model and its tokenizer, and runs it with ONNX Runtime on the calling thread, without
 * the network. It returns unit-length vectors. {@link LocalEmbedder} adds the thread pools and loads it on first use.
 *
 * <p>A run takes one thread, since models this small scale better across runs than within one. Any thread may embed;
 * whoever opened the model closes it.
 */
public final class SentenceModel implements AutoCloseable {
    /** The rest of a longer text is left out. */
    private static final int MAX_TOKENS = 256;

    static {
        // Left alone, the tokenizer's library reports its use to a server and may download native code.
        System.setProperty("ai.djl.offline", "true");
        System.setProperty("OPT_OUT_TRACKING", "true");
        System.setProperty("RUST_FLAVOR", "cpu");
    }

    private final String id;
    private final OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    private final HuggingFaceTokenizer tokenizer;
    private final OrtSession session;

    /** Loads the resources {@code ID.onnx} and {@code ID-tokenizer.json} from the class path. */
    public SentenceModel(String id) {
        this.id = id;
        try (var options = new OrtSession.SessionOptions();
                InputStream vocabulary = open(id + "-tokenizer.json");
                InputStream weights = open(id + ".onnx")) {
            runtime.setTelemetry(false);
            options.setIntraOpNumThreads(1);
            // MiniLM's own tokenizer file would pad every text to 128 tokens, and the mean would include the padding.
            tokenizer = HuggingFaceTokenizer.newInstance(
                    vocabulary,
                    Map.of("padding", "false", "truncation", "true", "maxLength", String.valueOf(MAX_TOKENS)));
            session = runtime.createSession(weights.readAllBytes(), options);
        } catch (IOException | OrtException e) {
            throw new IllegalStateException("cannot load the model " + id + ": " + e.getMessage(), e);
        }
    }

    /** Runs the text by itself, so that its vector depends on nothing else. */
    public float[] embed(String text) {
        return embedTogether(new long[][] {tokenize(text)})[0];
    }

    /**
     * Runs texts of one token count as a batch, which is faster for short ones. A model with 8-bit weights scales its
     * activations by the range of the whole batch, so each vector then depends a little on the other texts.
     */
    public float[][] embedTogether(long[][] tokens) {
        int length = tokens[0].length;
        long[][] ones = new long[tokens.length][length];
        for (long[] row : ones) {
            Arrays.fill(row, 1);
        }
        try (var ids = OnnxTensor.createTensor(runtime, tokens);
                var mask = OnnxTensor.createTensor(runtime, ones);
                var types = OnnxTensor.createTensor(runtime, new long[tokens.length][length]);
                var result = session.run(Map.of("input_ids", ids, "attention_mask", mask, "token_type_ids", types))) {
            FloatBuffer states = ((OnnxTensor) result.get(0)).getFloatBuffer();
            float[][] vectors = new float[tokens.length][states.remaining() / tokens.length / length];
            for (float[] vector : vectors) {
                meanPool(states, length, vector);
            }
            return vectors;
        } catch (OrtException e) {
            throw new IllegalStateException("the model " + id + " failed: " + e.getMessage(), e);
        }
    }

    public long[] tokenize(String text) {
        return tokenizer.encode(text).getIds();
    }

    @Override
    public void close() {
        try (tokenizer) {
            session.close();
        } catch (OrtException e) {
            throw new IllegalStateException("cannot close the model " + id, e);
        }
    }

    /** Averages the next text of a [text][token][dimension] tensor. Normalising makes the division needless. */
    private static void meanPool(FloatBuffer states, int tokens, float[] vector) {
        for (int token = 0; token < tokens; token++) {
            for (int d = 0; d < vector.length; d++) {
                vector[d] += states.get();
            }
        }
        double squares = 0;
        for (float value : vector) {
            squares += (double) value * value;
        }
        double length = Math.sqrt(squares);
        for (int d = 0; d < vector.length; d++) {
            vector[d] = (float) (vector[d] / length);
        }
    }

    private static InputStream open(String resource) throws IOException {
        InputStream stream = SentenceModel.class.getResourceAsStream("/" + resource);
        if (stream == null) {
            throw new FileNotFoundException(resource + " is not on the class path");
        }
        return stream;
    }
}
