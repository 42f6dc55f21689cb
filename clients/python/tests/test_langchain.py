"""What LangChain expects of every vector store, and what this one adds."""

import pytest
from langchain_core.documents import Document
from langchain_core.embeddings import Embeddings
from langchain_core.indexing import InMemoryRecordManager, index

from hakes.langchain import HakesVectorStore


class Letters(Embeddings):
    """Counts three letters, so that a test can tell which texts are close."""

    def embed_documents(self, texts):
        return [self.embed_query(text) for text in texts]

    def embed_query(self, text):
        return [text.count(letter) + 0.01 for letter in "abc"]


def texts(documents):
    return [document.page_content for document in documents]


@pytest.fixture
def store(absent):
    return HakesVectorStore(absent, Letters())


def test_a_new_store_is_empty(store):
    assert store.similarity_search("a") == store.get_by_ids(["1"]) == store.max_marginal_relevance_search("a") == []
    assert store.delete(["1"])
    assert store.add_documents([]) == []


def test_documents_keep_their_ids_or_get_new_ones_and_are_not_changed(store):
    documents = [Document("a", id="mine", metadata={"at": {"page": 1}}), Document("b")]
    ids = store.add_documents(documents)
    assert ids[0] == "mine"
    assert documents[1].id is None
    assert store.get_by_ids([ids[1], "absent", "mine"]) == [Document("b", id=ids[1]), documents[0]]


def test_an_id_that_is_written_again_is_replaced(store):
    store.add_texts(["a", "b"], [{"v": 1}, {}], ids=["1", "2"])
    store.add_texts(["aab"], [{"w": 2}], ids=["1"])
    assert store.similarity_search("a") == [Document("aab", id="1", metadata={"w": 2}), Document("b", id="2")]


def test_deletes_need_ids_or_a_filter(store):
    store.add_texts(["a", "b", "c"], [{}, {"old": True}, {}], ids=["1", "2", "3"])
    with pytest.raises(ValueError, match="either ids or a filter"):
        store.delete()
    store.delete([])
    store.delete(["1", "absent"])
    store.delete(filter={"old": True})
    assert texts(store.similarity_search("a")) == ["c"]


def test_filters_relevance_and_diversity(absent):
    store = HakesVectorStore.from_texts(
        ["aaab", "aaaab", "ac"], Letters(), [{"n": n} for n in range(3)], collection=absent
    )
    assert texts(store.similarity_search("a", filter={"n": {"$ne": 1}})) == ["aaab", "ac"]
    assert texts(store.max_marginal_relevance_search("a", k=2, lambda_mult=0.3)) == ["aaaab", "ac"]
    assert store.similarity_search_with_relevance_scores("ac", k=1)[0][1] == pytest.approx(1)
    close = store.as_retriever(search_type="similarity_score_threshold", search_kwargs={"score_threshold": 0.9})
    assert texts(close.invoke("a")) == ["aaaab", "aaab"]


def test_keywords_decide_where_vectors_tie(absent):
    store = HakesVectorStore(absent, Letters(), hybrid=True)
    store.add_texts(["error 59", "error 60", "error 61"])
    assert texts(store.similarity_search("60", k=1)) == ["error 60"]
    assert texts(store.max_marginal_relevance_search("61", k=1)) == ["error 61"]


def test_the_server_embeds_if_the_store_does_not(absent):
    absent.create(embedder="local")
    store = HakesVectorStore(absent)
    store.add_texts(["File your return by April", "A kitten sleeps on the sofa"])
    assert texts(store.similarity_search("feline nap", k=1)) == ["A kitten sleeps on the sofa"]


def test_each_tenant_has_a_store_of_its_own(absent, hakes):
    ours, theirs = (HakesVectorStore(hakes.collection(absent.name, tenant=name), Letters()) for name in ("us", "them"))
    ours.add_texts(["a"], ids=["1"])
    theirs.add_texts(["b", "ab"], ids=["1", "2"])
    assert ours.similarity_search("b") == ours.get_by_ids(["1", "2"]) == [Document("a", id="1")]
    ours.delete(["1", "2"])
    assert texts(theirs.max_marginal_relevance_search("b")) == ["b", "ab"]


def test_langchains_indexing_keeps_the_store_in_step(store):
    records = InMemoryRecordManager("test")
    for contents in (["a", "b"], ["b", "c"]):
        index([Document(text) for text in contents], records, store, cleanup="full", key_encoder="sha256")
    assert sorted(texts(store.similarity_search("a"))) == ["b", "c"]


async def test_the_async_methods(store):
    await store.aadd_documents([Document("a"), Document("b")], ids=["1", "2"])
    await store.adelete(["1"])
    assert await store.asimilarity_search("a") == await store.aget_by_ids(["1", "2"]) == [Document("b", id="2")]
