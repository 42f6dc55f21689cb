"""A LangChain vector store. It needs the extra: `pip install 'hakes[langchain]'`."""

import math
import uuid
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from langchain_core.documents import Document
from langchain_core.embeddings import Embeddings
from langchain_core.vectorstores import VectorStore
from langchain_core.vectorstores.utils import maximal_marginal_relevance
from typing_extensions import Self

from hakes import Collection, HakesError, Hit, Point
from hakes._model import Filter

__all__ = ["HakesVectorStore"]

_IDS_PER_REQUEST = 1000
_TEXTS_PER_EMBEDDING = 1000
_RELEVANCE: dict[str, Callable[[float], float]] = {
    "cosine": lambda score: min(1.0, max(0.0, (1 + score) / 2)),
    "dot": lambda score: (1 + math.tanh(score)) / 2,
    "l2": lambda distance: 1 / (1 + distance),
}


class HakesVectorStore(VectorStore):
    """Keeps documents in a collection, which the first write creates if it is absent.

    Without `embedding`, the collection must exist, and its embedder makes the vectors. With `hybrid`, searches by text
    also use keywords, and a new collection gets a text index for `language`. Searches take a `filter` in the server's
    language, and the other options of `Collection.search`. If the collection's handle has a tenant, the store has only
    that tenant's documents.
    """

    def __init__(
        self,
        collection: Collection,
        embedding: Embeddings | None = None,
        *,
        hybrid: bool = False,
        language: str = "none",
    ) -> None:
        self._collection = collection
        self._embedding = embedding
        self._hybrid = hybrid
        self._language = language

    @property
    def embeddings(self) -> Embeddings | None:
        return self._embedding

    @classmethod
    def from_texts(
        cls,
        texts: list[str],
        embedding: Embeddings,
        metadatas: list[dict[str, Any]] | None = None,
        *,
        ids: list[str] | None = None,
        **kwargs: Any,
    ) -> Self:
        store = cls(embedding=embedding, **kwargs)
        store.add_texts(texts, metadatas, ids=ids)
        return store

    def add_texts(
        self,
        texts: Iterable[str],
        metadatas: list[dict[str, Any]] | None = None,
        *,
        ids: Sequence[str | None] | None = None,
        **kwargs: Any,
    ) -> list[str]:
        texts = list(texts)
        for name, column in (("ids", ids), ("metadatas", metadatas)):
            if column is not None and len(column) != len(texts):
                raise ValueError(f"there are {len(texts)} texts, and {name} has {len(column)} entries")
        chosen = [id or str(uuid.uuid4()) for id in ids or [None] * len(texts)]
        for start in range(0, len(texts), _TEXTS_PER_EMBEDDING):
            part = slice(start, start + _TEXTS_PER_EMBEDDING)
            vectors = self._embedding.embed_documents(texts[part]) if self._embedding else None
            if start == 0 and vectors and not self._collection.exists():
                self._collection.create(len(vectors[0]), language=self._language if self._hybrid else None)
            metadata = metadatas[part] if metadatas else None
            self._collection.load(chosen[part], vectors, metadata=metadata, documents=texts[part], progress=False)
        return chosen

    def delete(self, ids: list[str] | None = None, *, filter: Filter | None = None, **kwargs: Any) -> bool:
        """Deletes by ids or by a filter."""
        if (ids is None) == (filter is None):
            raise ValueError("give either ids or a filter")
        with _EmptyIfAbsent():
            if filter is not None:
                self._collection.delete_where(filter)
            for part in _parts(ids or []):
                self._collection.delete(part)
        return True

    def get_by_ids(self, ids: Sequence[str], /) -> list[Document]:
        found: list[Point] = []
        with _EmptyIfAbsent():
            for part in _parts(ids):
                found += self._collection.get(part, include=["metadata", "document"])
        return [_document(point) for point in found]

    def similarity_search(self, query: str, k: int = 4, **kwargs: Any) -> list[Document]:
        return [document for document, _ in self.similarity_search_with_score(query, k, **kwargs)]

    def similarity_search_with_score(self, query: str, k: int = 4, **kwargs: Any) -> list[tuple[Document, float]]:
        """Returns the server's scores, which for `l2` are distances."""
        return [(_document(hit), hit.score) for hit in self._search(k=k, **(self._query(query) | kwargs))]

    def similarity_search_by_vector(self, embedding: list[float], k: int = 4, **kwargs: Any) -> list[Document]:
        return [_document(hit) for hit in self._search(vector=embedding, k=k, **kwargs)]

    def max_marginal_relevance_search(
        self, query: str, k: int = 4, fetch_k: int = 20, lambda_mult: float = 0.5, **kwargs: Any
    ) -> list[Document]:
        if self._embedding and not self._hybrid:
            vector = self._embedding.embed_query(query)
            return self.max_marginal_relevance_search_by_vector(vector, k, fetch_k, lambda_mult, **kwargs)
        # Only the server has the fused scores or the query's vector. It decides for itself how many to fetch.
        return self.similarity_search(query, k, diversity=1 - lambda_mult, **kwargs)

    def max_marginal_relevance_search_by_vector(
        self, embedding: list[float], k: int = 4, fetch_k: int = 20, lambda_mult: float = 0.5, **kwargs: Any
    ) -> list[Document]:
        hits = self._search(vector=embedding, k=max(k, fetch_k), include=["metadata", "document", "vector"], **kwargs)
        vectors = [np.asarray(hit.vector).tolist() for hit in hits]
        return [_document(hits[i]) for i in maximal_marginal_relevance(np.array(embedding), vectors, lambda_mult, k)]

    def _select_relevance_score_fn(self) -> Callable[[float], float]:
        if self._hybrid or not self._collection.exists():
            return float
        return _RELEVANCE[self._collection.describe()["metric"]]

    def _query(self, text: str) -> dict[str, Any]:
        vector = self._embedding.embed_query(text) if self._embedding else None
        if self._hybrid:
            return {"vector": vector, "text": text, "mode": "hybrid"}
        return {"vector": vector} if vector else {"text": text, "mode": "vector"}

    def _search(self, **request: Any) -> list[Hit]:
        hits: list[Hit] = []
        with _EmptyIfAbsent():
            hits = self._collection.search(**request)
        return hits


class _EmptyIfAbsent:
    """A store that has had no write yet has no collection, and LangChain expects it to act as an empty one."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        return isinstance(error, HakesError) and error.code == "collection_not_found"


def _parts(ids: Sequence[str]) -> list[Sequence[str]]:
    if isinstance(ids, str):
        raise TypeError(f"ids is a list, as in [{ids!r}]")
    return [ids[start : start + _IDS_PER_REQUEST] for start in range(0, len(ids), _IDS_PER_REQUEST)]


def _document(point: Point) -> Document:
    return Document(id=str(point.id), page_content=point.document or "", metadata=dict(point.metadata))
