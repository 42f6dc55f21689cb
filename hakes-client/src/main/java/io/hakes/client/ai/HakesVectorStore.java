package io.hakes.client.ai;

import static java.util.Objects.requireNonNull;

import io.hakes.client.CollectionInfo;
import io.hakes.client.CollectionSpec;
import io.hakes.client.HakesClient;
import io.hakes.client.HakesCollection;
import io.hakes.client.HakesException;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import io.hakes.client.Search;
import io.hakes.client.TenantResolver;
import io.hakes.client.WriteResult;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingOptions;
import org.springframework.ai.observation.conventions.VectorStoreSimilarityMetric;
import org.springframework.ai.vectorstore.AbstractVectorStoreBuilder;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.filter.Filter;
import org.springframework.ai.vectorstore.filter.FilterExpressionTextParser;
import org.springframework.ai.vectorstore.observation.AbstractObservationVectorStore;
import org.springframework.ai.vectorstore.observation.DefaultVectorStoreObservationConvention;
import org.springframework.ai.vectorstore.observation.VectorStoreObservationContext;
import org.springframework.ai.vectorstore.observation.VectorStoreObservationConvention;
import org.springframework.ai.vectorstore.observation.VectorStoreObservationDocumentation;

/**
 * Keeps Spring AI's documents in one collection, each as a point with the same id, metadata and text.
 *
 * <p>A document's score is the cosine or the dot product, or {@code 1 / (1 + distance)} for {@link Metric#L2}. In a
 * {@link Builder#hybrid hybrid} store it is the fused score, from 0 to 1. The native client is the {@link
 * HakesCollection}, or the tenant's view of it. Any threads may share a store.
 */
public class HakesVectorStore extends AbstractObservationVectorStore {
    private static final int IDS_PER_DELETE = 1000;
    private static final String LANGUAGE = "english";

    /** So many characters always fit the server's limit on a text. */
    private static final int LONGEST_KEYWORD_QUERY = 8192;

    private static final String NOT_FOUND = "collection_not_found";

    private static final VectorStoreObservationConvention CONVENTION = new DefaultVectorStoreObservationConvention();

    private final HakesCollection collection;
    private final Builder settings;
    private final @Nullable TenantResolver tenants;
    private final boolean hybrid;
    private final ObservationRegistry observations;
    private final @Nullable VectorStoreObservationConvention customConvention;
    /** Read on first use, so that an application can start while HAKES is down. The tenants' stores share it. */
    private final AtomicReference<@Nullable CollectionInfo> info;

    private HakesVectorStore(
            Builder builder, HakesCollection collection, AtomicReference<@Nullable CollectionInfo> info) {
        super(builder);
        this.collection = collection;
        this.settings = builder.copy();
        this.tenants = builder.tenants;
        this.hybrid = builder.hybrid;
        this.observations = builder.getObservationRegistry();
        this.customConvention = builder.getCustomObservationConvention();
        this.info = info;
    }

    public static Builder builder(HakesClient client, EmbeddingModel model) {
        return new Builder(client, model);
    }

    /** Returns a store of one tenant's documents, with the other settings of this one. It sends nothing. */
    public HakesVectorStore tenant(String tenant) {
        return new HakesVectorStore(settings.copy().tenant(tenant), collection, info);
    }

    /**
     * Adds the documents and deletes every other document that matches the expression, in one step. A search sees the
     * old documents or the new ones, never a mixture, and a failure leaves the old ones. The documents go in one
     * request, and there may be none. Each should match the expression, or the next replacement will leave it behind.
     * It is observed as an {@code add}.
     *
     * @return how many documents were deleted
     */
    public long replace(Filter.Expression expression, List<Document> documents) {
        io.hakes.client.Filter filter = Expressions.toFilter(expression);
        if (!documents.stream().allMatch(Document::isText)) {
            throw new IllegalArgumentException("only text documents can be stored");
        }
        VectorStoreObservationContext context = createObservationContextBuilder(
                        VectorStoreObservationContext.Operation.ADD.value())
                .build();
        WriteResult result = VectorStoreObservationDocumentation.AI_VECTOR_STORE
                .observation(customConvention, CONVENTION, () -> context, observations)
                .observe(() -> scoped().replace(filter, embed(documents)));
        return requireNonNull(result.affected(), "the server did not count the deleted points");
    }

    /** As {@link #replace(Filter.Expression, List)}, with the expression as text, such as {@code source == 'a.pdf'}. */
    public long replace(String expression, List<Document> documents) {
        return replace(new FilterExpressionTextParser().parse(expression), documents);
    }

    @Override
    public void doAdd(List<Document> documents) {
        scoped().upsertAll(embed(documents));
    }

    @Override
    public void doDelete(List<String> ids) {
        for (int from = 0; from < ids.size(); from += IDS_PER_DELETE) {
            scoped().delete(ids.subList(from, Math.min(from + IDS_PER_DELETE, ids.size())));
        }
    }

    @Override
    protected void doDelete(Filter.Expression expression) {
        scoped().delete(Expressions.toFilter(expression));
    }

    @Override
    public List<Document> doSimilaritySearch(SearchRequest request) {
        if (request.getTopK() == 0) {
            return List.of();
        }
        Metric metric = info().metric();
        if (metric == Metric.UNKNOWN) {
            throw new IllegalStateException("scores under this collection's metric need a newer hakes-client");
        }
        Search search = Search.near(embeddingModel.embed(request.getQuery())).k(request.getTopK());
        if (request.getFilterExpression() != null) {
            search = search.filter(Expressions.toFilter(request.getFilterExpression()));
        }
        double threshold = request.getSimilarityThreshold();
        if (hybrid && !request.getQuery().isBlank()) {
            return searchBothSides(search, request.getQuery(), threshold, metric);
        }
        return scoped().search(search).stream()
                .map(hit -> Documents.fromHit(hit, metric == Metric.L2))
                // A threshold of 0 accepts all, and so also a negative score.
                .filter(found -> threshold == SearchRequest.SIMILARITY_THRESHOLD_ACCEPT_ALL
                        || (found.getScore() != null && found.getScore() >= threshold))
                .toList();
    }

    @Override
    public VectorStoreObservationContext.Builder createObservationContextBuilder(String operation) {
        VectorStoreObservationContext.Builder context =
                VectorStoreObservationContext.builder("hakes", operation).collectionName(collection.name());
        CollectionInfo known = info.get();
        return known == null
                ? context
                : context.dimensions(known.dimension()).similarityMetric(convention(known.metric()));
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> Optional<T> getNativeClient() {
        return Optional.of((T) scoped());
    }

    /** Returns the collection as the tenant of the present call sees it. */
    private HakesCollection scoped() {
        return tenants == null ? collection : collection.tenant(tenants.currentTenant());
    }

    /**
     * A fused score is relative to the best hits, so the threshold is for the vector side, where it means something.
     */
    private List<Document> searchBothSides(Search byVector, String query, double threshold, Metric metric) {
        int characters = Math.min(LONGEST_KEYWORD_QUERY, query.codePointCount(0, query.length()));
        Search search = byVector.text(query.substring(0, query.offsetByCodePoints(0, characters)))
                .hybrid();
        if (threshold != SearchRequest.SIMILARITY_THRESHOLD_ACCEPT_ALL) {
            search = search.scoreThreshold(metric == Metric.L2 ? 1 / threshold - 1 : threshold);
        }
        return scoped().search(search).stream()
                .map(hit -> Documents.fromHit(hit, false))
                .toList();
    }

    private List<Point> embed(List<Document> documents) {
        if (documents.isEmpty()) {
            return List.of();
        }
        // Embeddings cost money, so find out first if they have nowhere to go.
        info();
        List<float[]> embeddings =
                embeddingModel.embed(documents, EmbeddingOptions.builder().build(), batchingStrategy);
        return IntStream.range(0, documents.size())
                .mapToObj(i -> Documents.toPoint(documents.get(i), embeddings.get(i)))
                .toList();
    }

    private CollectionInfo info() {
        CollectionInfo known = info.get();
        if (known == null) {
            known = find(collection)
                    .orElseThrow(() -> new HakesException(
                            404,
                            NOT_FOUND,
                            "there is no collection '" + collection.name()
                                    + "'; create it, or turn on the store's initialize-schema",
                            null));
            info.set(known);
        }
        return known;
    }

    private static Optional<CollectionInfo> find(HakesCollection collection) {
        try {
            return Optional.of(collection.info());
        } catch (HakesException e) {
            if (e.code().equals(NOT_FOUND)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    private static String convention(Metric metric) {
        return switch (metric) {
            case COSINE -> VectorStoreSimilarityMetric.COSINE.value();
            case DOT -> VectorStoreSimilarityMetric.DOT.value();
            case L2 -> VectorStoreSimilarityMetric.EUCLIDEAN.value();
            case UNKNOWN -> "unknown";
        };
    }

    /** The settings of a store. A collection that exists is used as it is, with its own metric. */
    public static final class Builder extends AbstractVectorStoreBuilder<Builder> {
        private final HakesClient client;
        private String collectionName = "documents";
        private boolean initializeSchema;
        private boolean hybrid;
        private Metric metric = Metric.COSINE;
        private @Nullable Integer dimensions;
        private boolean multiTenant;
        private @Nullable TenantResolver tenants;

        private Builder(HakesClient client, EmbeddingModel model) {
            super(model);
            this.client = client;
        }

        /** Sets the name or alias of the collection; the default is {@code documents}. */
        public Builder collectionName(String name) {
            collectionName = name;
            return this;
        }

        /** Sets whether {@link #build} creates the collection if it is absent; by default it does not. */
        public Builder initializeSchema(boolean create) {
            initializeSchema = create;
            return this;
        }

        /**
         * Sets whether searches also match the query's words; by default they do not. The collection needs a keyword
         * index, and {@link #initializeSchema} gives it an English one if it has none.
         */
        public Builder hybrid(boolean on) {
            hybrid = on;
            return this;
        }

        /** Sets the metric of a collection that is created; the default is cosine. */
        public Builder metric(Metric value) {
            metric = value;
            return this;
        }

        /** Sets the dimension of a collection that is created; by default the model is asked. */
        public Builder dimensions(@Nullable Integer value) {
            dimensions = value;
            return this;
        }

        /** Keeps the store to the documents of one tenant, in place of any {@link #tenantResolver}. */
        public Builder tenant(String tenant) {
            requireNonNull(tenant, "the tenant is null");
            return tenantResolver(() -> tenant);
        }

        /** Has the tenant chosen anew for each call, in place of any fixed {@link #tenant}. */
        public Builder tenantResolver(TenantResolver resolver) {
            tenants = requireNonNull(resolver, "resolver");
            return this;
        }

        /**
         * Sets whether a collection that is created has tenants, for a store that is used through {@link
         * HakesVectorStore#tenant}. With a tenant or a resolver on this builder, it always has.
         */
        public Builder multiTenant(boolean on) {
            multiTenant = on;
            return this;
        }

        /** Returns the settings that a store goes on using once it is built. */
        private Builder copy() {
            Builder copy = new Builder(client, getEmbeddingModel())
                    .hybrid(hybrid)
                    .observationRegistry(getObservationRegistry())
                    .customObservationConvention(getCustomObservationConvention())
                    .batchingStrategy(getBatchingStrategy());
            copy.tenants = tenants;
            return copy;
        }

        @Override
        public HakesVectorStore build() {
            HakesCollection collection = client.collection(collectionName);
            CollectionInfo info = initializeSchema ? find(collection).orElseGet(() -> create(collection)) : null;
            if (hybrid && info != null && info.text() == null) {
                info = collection.indexText(LANGUAGE);
            }
            return new HakesVectorStore(this, collection, new AtomicReference<@Nullable CollectionInfo>(info));
        }

        private CollectionInfo create(HakesCollection collection) {
            CollectionSpec spec =
                    CollectionSpec.of(dimensions == null ? embeddingModel.dimensions() : dimensions, metric);
            if (multiTenant || tenants != null) {
                spec = spec.multiTenant();
            }
            return collection.create(hybrid ? spec.text(LANGUAGE) : spec);
        }
    }
}
