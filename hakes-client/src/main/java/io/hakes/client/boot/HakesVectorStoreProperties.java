package io.hakes.client.boot;

import io.hakes.client.Metric;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the auto-configured vector store.
 *
 * @param collectionName Name or alias of the collection that holds the documents.
 * @param initializeSchema Whether to create the collection at start if it is absent.
 * @param metric Metric of a collection that is created.
 * @param dimensions Dimension of a collection that is created. By default the embedding model is asked.
 * @param hybrid Whether searches also match the query's words. The collection needs a keyword index.
 * @param tenant The one tenant whose documents the store holds.
 * @param multiTenant Whether a collection that is created has tenants, though the store has no tenant or resolver.
 */
@ConfigurationProperties("spring.ai.vectorstore.hakes")
record HakesVectorStoreProperties(
        @DefaultValue("documents") String collectionName,
        @DefaultValue("false") boolean initializeSchema,
        @DefaultValue("cosine") Metric metric,
        @Nullable Integer dimensions,
        @DefaultValue("false") boolean hybrid,
        @Nullable String tenant,
        @DefaultValue("false") boolean multiTenant) {}
