//! The modules of src/, less their tests: which uses which, and what words each has.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A module's path below the crate's root.
pub type Module = Vec<String>;

#[derive(Default)]
pub struct Tree(BTreeMap<Module, File>);

#[derive(Default)]
struct File {
    /// Every path, as it is written.
    paths: Vec<Vec<String>>,
    /// The names that `use` brings in, and their paths.
    names: BTreeMap<String, Vec<String>>,
    /// Every identifier, and every literal with its quotes.
    words: BTreeSet<String>,
}

impl Tree {
    pub fn read() -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let mut tree = Self::default();
        tree.add_folder(&source, &[]);
        tree
    }

    fn add_folder(&mut self, folder: &Path, parent: &[&str]) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let module = match path.file_stem().unwrap().to_str().unwrap() {
                "bin" | "tests" => continue,
                "lib" | "mod" => parent.to_vec(),
                name => [parent, &[name]].concat(),
            };
            if path.is_dir() {
                self.add_folder(&path, &module);
            } else if path.extension().is_some_and(|it| it == "rs") {
                self.add(&module, &fs::read_to_string(&path).unwrap());
            }
        }
    }

    pub fn add(&mut self, module: &[&str], source: &str) {
        let mut file = File::default();
        file.scan(source.parse().unwrap(), &[], false);
        let module = module.iter().map(ToString::to_string).collect();
        self.0.insert(module, file);
    }

    /// Pairs of a module and one whose item it names.
    pub fn imports(&self) -> impl Iterator<Item = (Module, Module)> {
        self.0.iter().flat_map(move |(module, file)| {
            let paths = file.paths.iter();
            paths.map(move |path| (module.clone(), self.home(module, path)))
        })
    }

    /// Pairs of a module and a word of its code.
    pub fn words(&self) -> impl Iterator<Item = (&Module, &str)> {
        let files = self.0.iter();
        files.flat_map(|(module, file)| file.words.iter().map(move |word| (module, &**word)))
    }

    /// The module that defines what `path` means in `module`. Other crates' items stay there.
    fn home(&self, module: &[String], path: &[String]) -> Module {
        let Some((first, rest)) = path.split_first() else {
            return module.to_vec();
        };
        let child = [module, &path[..1]].concat();
        let imported = self.0.get(module).and_then(|file| file.names.get(first));
        match (first.as_str(), imported) {
            ("crate", _) => self.home(&[], rest),
            ("self", _) => self.home(module, rest),
            ("super", _) => self.home(&module[..module.len().saturating_sub(1)], rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            (_, Some(origin)) if origin[0] != *first => self.home(module, &[origin, rest].concat()),
            _ => module.to_vec(),
        }
    }
}

impl File {
    /// `prefix` is what stands before the braces of a `use`.
    fn scan(&mut self, stream: TokenStream, prefix: &[String], mut in_use: bool) {
        let mut tokens = stream.into_iter().peekable();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Group(group) if group.to_string().replace(' ', "") == "[cfg(test)]" => {
                    tokens.find(ends_an_item);
                }
                TokenTree::Group(group) => self.scan(group.stream(), prefix, in_use),
                TokenTree::Punct(punct) if punct.as_char() == ';' => in_use = false,
                TokenTree::Ident(word) if word == "use" => in_use = true,
                TokenTree::Ident(word) => {
                    let mut path = [prefix, &[word.to_string()]].concat();
                    let (mut has_list, mut is_glob) = (false, false);
                    while tokens.next_if(|it| is(it, ":")).is_some()
                        && tokens.next_if(|it| is(it, ":")).is_some()
                    {
                        match tokens.next() {
                            Some(TokenTree::Ident(word)) => path.push(word.to_string()),
                            Some(TokenTree::Group(list)) => {
                                has_list = true;
                                self.scan(list.stream(), &path, in_use);
                            }
                            _ => is_glob = true,
                        }
                    }
                    self.words.extend(path.iter().cloned());
                    if in_use && !has_list && !is_glob {
                        let alias = tokens
                            .next_if(|it| is(it, "as"))
                            .and_then(|_| tokens.next());
                        let last = path.iter().rfind(|it| *it != "self").cloned();
                        let name = alias.map(|it| it.to_string()).or(last);
                        self.names.extend(name.map(|name| (name, path.clone())));
                    }
                    if !has_list && (in_use || path.len() > 1) {
                        self.paths.push(path);
                    }
                }
                TokenTree::Literal(literal) => self.words.extend([literal.to_string()]),
                TokenTree::Punct(_) => {}
            }
        }
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn ends_an_item(token: &TokenTree) -> bool {
    match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        other => is(other, ";"),
    }
}
