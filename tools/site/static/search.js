// The search page. PASSAGES comes from search.py, and Stemmer and stopwords from Sphinx.
(() => {
  "use strict";

  const AT_A_TIME = 20;
  const WORDS_BEFORE = 12;
  const WORDS_SHOWN = 45;
  const WEIGHTS = { definition: 4, heading: 3, prose: 1, code: 0.5 };
  const GREEK = `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi
    rho sigma sigma tau upsilon phi chi psi omega`.split(/\s+/);

  // So δ₁, delta1 and \delta_1 are the same two words, and Misérables needs no accent.
  function wordsOf(text) {
    const plain = text.normalize("NFKD").toLowerCase().replace(/\p{M}|['’]s\b/gu, "");
    const spelt = plain.replace(/[α-ω]/g, (it) => ` ${GREEK[it.charCodeAt(0) - "α".charCodeAt(0)]} `);
    return spelt.match(/\p{L}+|\d+(\.\d+)*/gu) ?? [];
  }

  // The other commands of TeX, such as \left, are not what a reader means.
  function withoutCommands(tex) {
    return tex.replace(/\\([a-z]+)/gi, (_, name) => (GREEK.includes(name.toLowerCase()) ? ` ${name} ` : " "));
  }

  const stemmer = new Stemmer();
  const stems = new Map();
  function stem(word) {
    if (!stems.has(word)) stems.set(word, stemmer.stemWord(word.replace(/(?<=...)iz(?=[aei])/, "is")));
    return stems.get(word);
  }

  function likeness(term, word) {
    if (word === term) return 1;
    if (stem(word) === stem(term)) return 0.3;
    return /^\p{L}{3}/u.test(term) && word.startsWith(term) ? 0.15 : 0;
  }

  // How well the words hold the term that they hold least.
  function match(terms, words) {
    return Math.min(...terms.map((term) => words.reduce((best, it) => Math.max(best, likeness(term, it)), 0)));
  }

  function score(passage, typed, terms) {
    const words = wordsOf(passage.parts.map((it, k) => (k % 2 ? withoutCommands(it) : it)).join(" "));
    const found = match(terms, words);
    if (!found) return 0;
    const isPhrase = ` ${words.join(" ")} `.includes(` ${typed.join(" ")} `);
    // A name counts for most if it is just what was typed.
    const named = passage.names.map(wordsOf).map((name) => {
      const covered = name.filter((word) => match([word], typed)).length;
      return covered && (match(terms, name) * covered) / name.length;
    });
    return WEIGHTS[passage.kind] * (found + isPhrase) + 10 * Math.sqrt(WEIGHTS[passage.kind]) * Math.max(0, ...named);
  }

  function add(parent, tag, text = "") {
    const child = parent.appendChild(document.createElement(tag));
    child.textContent = text;
    return child;
  }

  // A piece is a formula, or a word with the space after it.
  function piecesOf(passage) {
    return passage.parts.flatMap((part, k) => {
      if (k % 2) return [{ text: withoutCommands(part), tex: part }];
      return part.split(/(?<=\s)(?=\S)/).map((text) => ({ text }));
    });
  }

  function addExcerpt(parent, passage, terms) {
    const pieces = piecesOf(passage);
    const isHit = (piece) => terms.some((term) => match([term], wordsOf(piece.text)));
    const first = Math.max(0, Math.min(pieces.findIndex(isHit) - WORDS_BEFORE, pieces.length - WORDS_SHOWN));
    const excerpt = add(parent, "p", first ? "… " : "");
    for (const piece of pieces.slice(first, first + WORDS_SHOWN)) {
      if (piece.tex) {
        add(excerpt, "span", `\\(${piece.tex}\\)`).className = "math mathjax_process";
      } else if (isHit(piece)) {
        add(excerpt, "mark", piece.text.trimEnd());
        excerpt.append(piece.text.slice(piece.text.trimEnd().length));
      } else {
        excerpt.append(piece.text);
      }
    }
    if (first + WORDS_SHOWN < pieces.length) excerpt.append("…");
  }

  function addResult(list, k, terms) {
    const item = add(list, "li");
    add(item, "a", PASSAGES[k].place).href = PASSAGES[k].link;
    // The link says all that a heading does, so show what follows it.
    addExcerpt(item, (PASSAGES[k].kind === "heading" && PASSAGES[k + 1]) || PASSAGES[k], terms);
    MathJax.startup.promise.then(() => MathJax.typesetPromise([...item.querySelectorAll(".math")]));
    return item;
  }

  function search(query, results) {
    const typed = wordsOf(query);
    const telling = query.split(/\s+/).filter((it) => !stopwords.has(it.toLowerCase())).flatMap(wordsOf);
    const terms = telling.length ? telling : typed;
    const scores = terms.length ? PASSAGES.map((it) => score(it, typed, terms)) : [];
    const waiting = [...scores.keys()].filter((k) => scores[k]).sort((j, k) => scores[k] - scores[j]);
    const count = waiting.length === 1 ? "One passage has" : `${waiting.length} passages have`;
    const status = waiting.length ? `${count} “${query}”.` : `No passage has “${query}”. Try fewer words, or others.`;
    add(results, "p", status).role = "status";
    const list = add(results, "ol");
    const more = add(results, "button", "Show more");
    function showMore() {
      const items = waiting.splice(0, AT_A_TIME).map((k) => addResult(list, k, terms));
      more.hidden = !waiting.length;
      return items;
    }
    more.addEventListener("click", () => showMore()[0].querySelector("a").focus());
    showMore();
  }

  const query = new URLSearchParams(location.search).get("q")?.trim() ?? "";
  const results = document.getElementById("search-results");
  results.classList.add("mathjax_ignore");
  for (const field of document.querySelectorAll("input[name=q]")) field.value = query;
  if (query) search(query, results);
})();
