" Colours for the Functional Machine Calculus. Of two matches at one place, the later wins.

if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,',192-214,216-246,248-255
let s:name = '\<[[:upper:][:digit:]]\@!\k\+'
let s:head = s:name . '\s*\%(([^()]*)\s*\)\==[=>]\@!'
let s:claim = '#\%(type\|untypable\|run\|reduce\|equal\|terminates\)\>'
let s:item = '^\ze\%(' . s:claim . '\|type\>\|data\s\+[[:upper:]]\|stream\s\+\k\+\s*:\|import\>\|' . s:name . '\s*:=\@!\|' . s:head . '\)'

" Terms
syntax cluster fmcChoices contains=fmcChoice,fmcNumber,fmcText
syntax cluster fmcTerm contains=@fmcChoices,fmcSkip,fmcOperator,fmcMul,fmcControl,fmcFinally,fmcHole,fmcPop,fmcLocation,fmcBlock,fmcComment
syntax match fmcOperator /[<>=!]=\|[-+/%<>−×≤≥≠≡⊣]/
syntax keyword fmcMul mul
syntax match fmcControl /[;^→]\|->/
syntax match fmcFinally /\%(;\s*\)\@8<=finally\>\ze\s*[^[:space:].;^)\]`]/
syntax match fmcHole /?/
syntax match fmcSkip /[*⋆∗]/
syntax match fmcChoice /\<[[:upper:]]\k*\|[⊤⊥]/
syntax match fmcNumber /[-−]\=\<\d\+/
syntax region fmcText start=/"/ skip=/\\./ end=/"\|$/
execute 'syntax match fmcPop /[<⟨]\s*' . s:name . '\s*[>⟩]/'
execute 'syntax match fmcLocation /\]\@1<=' . s:name . '\|' . s:name . '\ze[<⟨]\s*\k\+\s*[>⟩]/'

" Blocks. The start of an item ends one that was left open.
syntax keyword fmcBlockKeyword contained if then else case of while do break continue return
syntax keyword fmcBlockKeyword contained throw try catch let fun and or not
syntax keyword fmcBlockKeyword contained var nextgroup=fmcCell skipwhite
syntax keyword fmcBlockBoolean contained true false
syntax keyword fmcBlockBuiltin contained print read sample
syntax match fmcBlockFinally contained /\<finally\>\ze\%(\s\+[[:keyword:]{("`!?]\|\s*$\)/
syntax match fmcBlockOperator contained /:=\|[*⋆∗]/
syntax match fmcBlockArrow contained /->\|→/
syntax match fmcBlockCell contained /!\k\+\|\<\k\+\ze\s*:=/
syntax match fmcCell contained /\k\+/
execute 'syntax region fmcBlock matchgroup=fmcBrace start=/{/ end=/}/ end=/' . s:item . '/'
      \ 'contains=@fmcChoices,fmcOperator,fmcBlock,fmcBlock.\+,fmcCore,fmcComment'
execute 'syntax region fmcCore contained matchgroup=fmcQuote start=/`/ end=/`/ end=/' . s:item . '/'
      \ 'contains=@fmcTerm'

" Types, which run up to the next line that starts in column 1
syntax match fmcTypeAlias contained /\<[[:upper:]]\k*/
syntax match fmcTypeEmpty contained /\<[ε0]\>/
syntax match fmcTypeArrow contained /=>\|[⇒+]/
syntax match fmcTypeExit contained /\.\%(Int\>\|text\>\)\@!\%([*⋆∗⊤⊥]\|[-−]\=\k\+\)/hs=s+1
syntax match fmcTypeMemory contained /\.\.\k*/
execute 'syntax match fmcTypeLocation contained /' . s:name . '\ze(/'
syntax region fmcType contained start=/./ end=/^\ze\%(--\|+\|=>\|⇒\)\@!\S/ contains=fmcType.\+,fmcText,fmcComment
syntax match fmcDataVariant contained /\%([=|]\s*\|^\s*\)\@40<=[[:upper:]]\k*/
syntax region fmcData contained start=/./ end=/^\ze\%(--\||\)\@!\S/ contains=fmcType.\+,fmcDataVariant,fmcComment

" Items
execute 'syntax match fmcDefinition /^\%(' . s:head . '\)\@=\k\+/'
execute 'syntax match fmcDefinition /^' . s:name . '\ze\s*:=\@!/ nextgroup=fmcType'
syntax match fmcKeyword /^type\>/ nextgroup=fmcType
syntax match fmcKeyword /^data\ze\s\+[[:upper:]]/ nextgroup=fmcData
syntax match fmcKeyword /^stream\ze\s\+\k\+\s*:/ nextgroup=fmcStream skipwhite
syntax match fmcStream contained /\k\+/ nextgroup=fmcType
syntax match fmcImport /^import\>/

" Claims. A type in one ends at the next assumption or the turnstile.
execute 'syntax region fmcClaim matchgroup=PreProc start=/^' . s:claim . '/ end=/^\ze\%(--\)\@!\S/'
      \ 'contains=@fmcTerm,fmcClaimed,fmcTurnstile'
syntax region fmcClaimed contained start=/:=\@!/ end=/\ze,\s*\k\+\s*:\|\ze|-\|\ze⊢\|^\ze\%(--\)\@!\S/ contains=fmcType.\+,fmcText,fmcComment
syntax match fmcTurnstile contained /|--\@!\|⊢/

syntax match fmcComment /\%(--\|#!\).*/ contains=@Spell

execute 'syntax sync match fmcSync grouphere NONE /' . s:item . '/'
syntax sync maxlines=500

highlight default link fmcBlockArrow fmcControl
highlight default link fmcBlockBoolean Boolean
highlight default link fmcBlockBuiltin Function
highlight default link fmcBlockCell fmcLocation
highlight default link fmcBlockFinally Keyword
highlight default link fmcBlockKeyword Keyword
highlight default link fmcBlockOperator fmcOperator
highlight default link fmcBrace Delimiter
highlight default link fmcCell fmcLocation
highlight default link fmcChoice Constant
highlight default link fmcComment Comment
highlight default link fmcControl Statement
highlight default link fmcDataVariant fmcChoice
highlight default link fmcDefinition Function
highlight default link fmcFinally fmcControl
highlight default link fmcHole Todo
highlight default link fmcImport Include
highlight default link fmcKeyword Keyword
highlight default link fmcLocation Special
highlight default link fmcMul fmcOperator
highlight default link fmcNumber Number
highlight default link fmcOperator Operator
highlight default link fmcPop Identifier
highlight default link fmcQuote Special
highlight default link fmcSkip fmcChoice
highlight default link fmcStream fmcLocation
highlight default link fmcText String
highlight default link fmcTurnstile Statement
highlight default link fmcTypeAlias Type
highlight default link fmcTypeArrow Statement
highlight default link fmcTypeEmpty Constant
highlight default link fmcTypeExit fmcChoice
highlight default link fmcTypeLocation fmcLocation
highlight default link fmcTypeMemory Identifier

unlet s:claim s:name s:head s:item
let b:current_syntax = 'fmc'
