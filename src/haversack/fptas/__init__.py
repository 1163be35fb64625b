"""The two approximation schemes of Deng, Jin and Mao, one lemma or idea a file."""
