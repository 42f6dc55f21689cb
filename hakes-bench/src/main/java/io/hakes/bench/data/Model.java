package io.hakes.bench.data;

/** The sentence models on the class path. Both have 8-bit weights and give 384 dimensions. */
public enum Model {
    MINI_LM("all-minilm-l6-v2-q", ""),
    /** This model was trained with a prefix on every text. "query: " is the one for symmetric comparisons. */
    E5("e5-small-v2-q", "query: ");

    private final String id;
    private final String prefix;

    Model(String id, String prefix) {
        this.id = id;
        this.prefix = prefix;
    }

    /** The stem of the model's resource names, and its folder in the cache. */
    String id() {
        return id;
    }

    /** What the model is fed to embed {@code text}. */
    String input(String text) {
        return prefix + text;
    }
}
