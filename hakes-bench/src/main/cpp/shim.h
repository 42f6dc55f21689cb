// What the native peers' shims share. Each is a C interface to one C++ library, called through java.lang.foreign.
#pragma once

#include <cstdint>
#include <exception>
#include <string>

// Returns null, or why the work failed: an exception must not unwind into the JVM.
#define SHIM extern "C" const char*

template <class Work>
const char* guarded(Work work) {
    static thread_local std::string failure;
    try {
        work();
        return nullptr;
    } catch (const std::exception& e) {
        failure = e.what();
        return failure.c_str();
    }
}

// Every shim has these two. Any number of threads may call them at once. A search leaves missing hits as they were.
SHIM peer_search(const float* query, int k, int32_t* rows);
SHIM peer_insert(const float* vector, int row);
