// One FAISS index per process: OPQ, IVF and 4-bit fast scan, under exact refinement.
#include <faiss/IndexFlat.h>
#include <faiss/IndexIVFPQFastScan.h>
#include <faiss/IndexPreTransform.h>
#include <faiss/IndexRefine.h>
#include <faiss/VectorTransform.h>
#include <faiss/index_io.h>
#include <omp.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "shim.h"

static std::unique_ptr<faiss::IndexRefineFlat> refined;
static faiss::IndexIVFPQFastScan* scan;
static std::vector<int32_t> row_of;

// FAISS lets nothing run beside an add.
static std::shared_mutex turns;

// The process starts with OMP_NUM_THREADS=1, which is how FAISS is fastest at single queries. Builds ask for more.
struct Threads {
    explicit Threads(int count) { omp_set_num_threads(count); }
    ~Threads() { omp_set_num_threads(1); }
};

// By default the rotation is fitted to 8-bit codes, which suits a 4-bit scan less and takes many times as long.
SHIM peer_rotate(const float* base, int count, int dimension, int reduced, int threads, const char* file) {
    return guarded([&] {
        Threads scope(threads);
        faiss::ProductQuantizer codes(reduced, reduced / 2, 4);
        faiss::OPQMatrix rotation(dimension, reduced / 2, reduced);
        rotation.pq = &codes;
        rotation.niter = 25;
        rotation.train(std::min(count, 20000), base);
        faiss::write_VectorTransform(&rotation, file);
    });
}

SHIM peer_build(
        const float* base, int count, const char* rotation_file, int partitions, int euclidean, int threads,
        const char* file) {
    return guarded([&] {
        Threads scope(threads);
        std::unique_ptr<faiss::VectorTransform> rotation(faiss::read_VectorTransform(rotation_file));
        int reduced = rotation->d_out;
        auto metric = euclidean ? faiss::METRIC_L2 : faiss::METRIC_INNER_PRODUCT;
        faiss::IndexFlat centroids(reduced, metric);
        faiss::IndexIVFPQFastScan lists(&centroids, reduced, partitions, reduced / 2, 4, metric);
        faiss::IndexPreTransform index(rotation.get(), &lists);
        index.train(count, base);
        index.add(count, base);
        faiss::write_index(&index, file);
    });
}

SHIM peer_load(const char* file, const float* base, int capacity) {
    return guarded([&] {
        auto index = dynamic_cast<faiss::IndexPreTransform*>(faiss::read_index(file));
        scan = dynamic_cast<faiss::IndexIVFPQFastScan*>(index->index);
        // The default scan is made for batches. This one takes the nearest partitions first, which is faster.
        scan->implem = 11;
        // With room for the inserts, so that none of them pays for moving every vector.
        auto vectors = new faiss::IndexFlat(index->d, index->metric_type);
        vectors->codes.reserve(vectors->code_size * capacity);
        vectors->add(index->ntotal, base);
        refined = std::make_unique<faiss::IndexRefineFlat>();
        static_cast<faiss::IndexRefine&>(*refined) = faiss::IndexRefine(index, vectors);
        for (int row = 0; row < index->ntotal; row++) {
            row_of.push_back(row);
        }
    });
}

SHIM peer_configure(int nprobe, int k_factor) {
    return guarded([&] {
        scan->nprobe = nprobe;
        refined->k_factor = k_factor;
    });
}

SHIM peer_search(const float* query, int k, int32_t* rows) {
    return guarded([&] {
        std::vector<float> distances(k);
        std::vector<faiss::Index::idx_t> labels(k);
        std::shared_lock lock(turns);
        refined->search(1, query, k, distances.data(), labels.data());
        for (int i = 0; i < k && labels[i] >= 0; i++) {
            rows[i] = row_of[labels[i]];
        }
    });
}

SHIM peer_insert(const float* vector, int row) {
    return guarded([&] {
        std::unique_lock lock(turns);
        refined->add(1, vector);
        row_of.push_back(row);
    });
}
