package io.hakes.client.boot;

import io.hakes.client.HakesClient;
import io.hakes.client.TenantResolver;
import io.hakes.client.ai.HakesVectorStore;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.ai.embedding.BatchingStrategy;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.vectorstore.VectorStore;
import org.springframework.ai.vectorstore.observation.VectorStoreObservationConvention;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;

/** Provides a {@link HakesVectorStore} to an application that has an embedding model and no other store. */
@AutoConfiguration(after = HakesClientAutoConfiguration.class)
// Last, so as to see the model and the store of any provider without naming them all.
@AutoConfigureOrder(Ordered.LOWEST_PRECEDENCE)
@ConditionalOnClass(VectorStore.class)
@ConditionalOnBean(EmbeddingModel.class)
@ConditionalOnProperty(name = "spring.ai.vectorstore.type", havingValue = "hakes", matchIfMissing = true)
@EnableConfigurationProperties(HakesVectorStoreProperties.class)
public final class HakesVectorStoreAutoConfiguration {

    HakesVectorStoreAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean(VectorStore.class)
    HakesVectorStore vectorStore(
            HakesClient client,
            EmbeddingModel model,
            HakesVectorStoreProperties properties,
            ObjectProvider<ObservationRegistry> observations,
            ObjectProvider<VectorStoreObservationConvention> convention,
            ObjectProvider<BatchingStrategy> batching,
            ObjectProvider<TenantResolver> tenants) {
        HakesVectorStore.Builder builder = HakesVectorStore.builder(client, model)
                .collectionName(properties.collectionName())
                .initializeSchema(properties.initializeSchema())
                .hybrid(properties.hybrid())
                .metric(properties.metric())
                .dimensions(properties.dimensions())
                .multiTenant(properties.multiTenant());
        if (properties.tenant() != null) {
            if (tenants.getIfAvailable() != null) {
                throw new IllegalStateException(
                        "spring.ai.vectorstore.hakes.tenant is set and there is a TenantResolver bean;"
                                + " keep one of them");
            }
            builder.tenant(properties.tenant());
        }
        tenants.ifAvailable(builder::tenantResolver);
        observations.ifUnique(builder::observationRegistry);
        convention.ifUnique(builder::customObservationConvention);
        batching.ifUnique(builder::batchingStrategy);
        return builder.build();
    }
}
