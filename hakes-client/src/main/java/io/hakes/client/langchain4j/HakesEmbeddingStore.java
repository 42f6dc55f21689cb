package io.hakes.client.langchain4j;

import static java.util.Objects.requireNonNull;

import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.EmbeddingSearchResult;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.RelevanceScore;
import dev.langchain4j.store.embedding.filter.Filter;
import io.hakes.client.HakesCollection;
import io.hakes.client.Hit;
import io.hakes.client.Include;
import io.hakes.client.Metric;
import io.hakes.client.Page;
import io.hakes.client.Point;
import io.hakes.client.Scroll;
import io.hakes.client.Search;
import io.hakes.client.TenantResolver;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * Keeps LangChain4j's embeddings in one collection, which must exist and have the metric {@link Metric#COSINE}. A match
 * has LangChain4j's relevance score, (1 + cosine) / 2. Any threads may share a store.
 */
public final class HakesEmbeddingStore implements EmbeddingStore<TextSegment> {
    private static final int IDS_PER_DELETE = 1000;

    private final HakesCollection collection;

    private final @Nullable TenantResolver tenants;

    /** The metric is checked on first use, so that an application can start while HAKES is down. */
    private volatile boolean checked;

    /** Makes a store of a collection, or of one {@link HakesCollection#tenant tenant's view} of it. */
    public HakesEmbeddingStore(HakesCollection collection) {
        this.collection = requireNonNull(collection, "collection");
        this.tenants = null;
    }

    /** Makes a store whose tenant is chosen anew for each call. */
    public HakesEmbeddingStore(HakesCollection collection, TenantResolver tenants) {
        this.collection = requireNonNull(collection, "collection");
        this.tenants = requireNonNull(tenants, "tenants");
    }

    @Override
    public String add(Embedding embedding) {
        return addAll(List.of(embedding)).get(0);
    }

    @Override
    public void add(String id, Embedding embedding) {
        addAll(List.of(id), List.of(embedding), null);
    }

    @Override
    public String add(Embedding embedding, TextSegment segment) {
        return addAll(List.of(embedding), List.of(segment)).get(0);
    }

    @Override
    public List<String> addAll(List<Embedding> embeddings) {
        List<String> ids = generateIds(embeddings.size());
        addAll(ids, embeddings, null);
        return ids;
    }

    @Override
    public void addAll(List<String> ids, List<Embedding> embeddings, @Nullable List<TextSegment> segments) {
        if (ids.size() != embeddings.size() || (segments != null && segments.size() != ids.size())) {
            throw new IllegalArgumentException(
                    "there must be as many ids as embeddings, and as segments if there are any");
        }
        checkMetric();
        scoped().upsertAll(IntStream.range(0, ids.size())
                .mapToObj(i -> point(ids.get(i), embeddings.get(i), segments == null ? null : segments.get(i)))
                .toList());
    }

    @Override
    public void removeAll(@Nullable Collection<String> ids) {
        if (ids == null || ids.isEmpty()) {
            return;
        }
        List<String> all = new ArrayList<>(ids);
        for (int from = 0; from < all.size(); from += IDS_PER_DELETE) {
            scoped().delete(all.subList(from, Math.min(from + IDS_PER_DELETE, all.size())));
        }
    }

    @Override
    public void removeAll(@Nullable Filter filter) {
        if (filter == null) {
            throw new IllegalArgumentException("filter cannot be null");
        }
        scoped().delete(Filters.translate(filter));
    }

    /** Deletes page by page, so it is not atomic, and works at any size. */
    @Override
    public void removeAll() {
        Scroll ids = Scroll.all().include().pageSize(IDS_PER_DELETE);
        String cursor = null;
        do {
            Page page = scoped().page(ids.after(cursor));
            removeAll(page.points().stream().map(Point::id).toList());
            cursor = page.nextCursor();
        } while (cursor != null);
    }

    @Override
    public EmbeddingSearchResult<TextSegment> search(EmbeddingSearchRequest request) {
        checkMetric();
        Search search = Search.near(request.queryEmbedding().vector())
                .k(request.maxResults())
                .include(Include.VECTOR, Include.METADATA, Include.DOCUMENT);
        if (request.filter() != null) {
            search = search.filter(Filters.translate(request.filter()));
        }
        return new EmbeddingSearchResult<>(scoped().search(search).stream()
                .map(HakesEmbeddingStore::match)
                .filter(match -> match.score() >= request.minScore())
                .toList());
    }

    /** Returns the collection as the tenant of the present call sees it. */
    private HakesCollection scoped() {
        return tenants == null ? collection : collection.tenant(tenants.currentTenant());
    }

    private void checkMetric() {
        if (!checked) {
            Metric metric = collection.info().metric();
            if (metric != Metric.COSINE) {
                throw new IllegalStateException("LangChain4j's scores are made from cosines, and collection '"
                        + collection.name() + "' has the metric " + metric);
            }
            checked = true;
        }
    }

    private static Point point(String id, Embedding embedding, @Nullable TextSegment segment) {
        return segment == null
                ? Point.of(id, embedding.vector())
                : new Point(id, embedding.vector(), segment.metadata().toMap(), segment.text());
    }

    private static EmbeddingMatch<TextSegment> match(Hit hit) {
        // A rounding error can take a cosine just past 1.
        double cosine = Math.max(-1, Math.min(1, hit.score()));
        String text = hit.document();
        return new EmbeddingMatch<>(
                RelevanceScore.fromCosineSimilarity(cosine),
                hit.id(),
                Embedding.from(hit.point().vector()),
                text == null || text.isBlank() ? null : TextSegment.from(text, metadata(hit)));
    }

    /** LangChain4j takes only strings and numbers, so what another writer stored beside those comes as JSON text. */
    private static Metadata metadata(Hit hit) {
        Metadata metadata = new Metadata();
        hit.metadata().forEach((key, value) -> {
            if (value instanceof Long number) {
                metadata.put(key, number);
            } else if (value instanceof Double number) {
                metadata.put(key, number);
            } else {
                metadata.put(
                        key,
                        value instanceof String text
                                ? text
                                : JsonMapper.shared().writeValueAsString(value));
            }
        });
        return metadata;
    }
}
