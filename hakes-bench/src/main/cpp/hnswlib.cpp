// One hnswlib graph per process.
#include <hnswlib/hnswlib.h>

#include <memory>

#include "shim.h"

using Graph = hnswlib::HierarchicalNSW<float>;

static std::unique_ptr<hnswlib::SpaceInterface<float>> space;
static std::unique_ptr<Graph> graph;

SHIM peer_space(int dimension, int euclidean) {
    return guarded([&] {
        if (euclidean) {
            space = std::make_unique<hnswlib::L2Space>(dimension);
        } else {
            space = std::make_unique<hnswlib::InnerProductSpace>(dimension);
        }
    });
}

SHIM peer_create(int capacity, int m, int ef_construction) {
    return guarded([&] { graph = std::make_unique<Graph>(space.get(), capacity, m, ef_construction); });
}

SHIM peer_save(const char* file) {
    return guarded([&] {
        graph->saveIndex(file);
        graph.reset();
    });
}

SHIM peer_load(const char* file, int capacity) {
    return guarded([&] { graph = std::make_unique<Graph>(space.get(), file, false, capacity); });
}

SHIM peer_configure(int ef) {
    return guarded([&] { graph->setEf(ef); });
}

SHIM peer_search(const float* query, int k, int32_t* rows) {
    return guarded([&] {
        for (auto hits = graph->searchKnn(query, k); !hits.empty(); hits.pop()) {
            rows[hits.size() - 1] = hits.top().second;
        }
    });
}

SHIM peer_insert(const float* vector, int row) {
    return guarded([&] { graph->addPoint(vector, row); });
}
