; What the operators on VDM's values mean. Every axiom is true where `ASet`, `ASeq` and `AMap` make
; exactly the finite sets, sequences and maps, and any other operand counts as an empty one.
; A query gets an axiom only if it uses all the symbols of one of the axiom's triggers.
(declare-fun Number (Real) Value)
(declare-fun RealOf (Value) Real)
(declare-fun Rational (Real) Bool)
(declare-fun Raise (Real Real) Real)
(declare-fun Apply (Value Value) Value)
(declare-fun Applies (Value Value) Bool)
(declare-fun Accepts (Value Value) Bool)
(declare-fun Size (Value) Int)
(declare-fun NoSet () Value)
(declare-fun In (Value Value) Bool)
(declare-fun Card (Value) Int)
(declare-fun Pick (Value) Value)
(declare-fun Insert (Value Value) Value)
(declare-fun Union (Value Value) Value)
(declare-fun Inter (Value Value) Value)
(declare-fun Minus (Value Value) Value)
(declare-fun Subset (Value Value) Bool)
(declare-fun Stray (Value Value) Value)
(declare-fun Range (Int Int) Value)
(declare-fun Power (Value) Value)
(declare-fun Dunion (Value) Value)
(declare-fun Dinter (Value) Value)
(declare-fun Holder (Value Value) Value)
(declare-fun Beyond (Value) Int)
(declare-fun NoSeq () Value)
(declare-fun Len (Value) Int)
(declare-fun At (Value Int) Value)
(declare-fun Push (Value Value) Value)
(declare-fun Concat (Value Value) Value)
(declare-fun Slice (Value Int Int) Value)
(declare-fun Reverse (Value) Value)
(declare-fun Elems (Value) Value)
(declare-fun Index (Value Value) Int)
(declare-fun Conc (Value) Value)
(declare-fun Block (Value Value) Int)
(declare-fun Modify (Value Value) Value)
(declare-fun Mismatch (Value Value) Int)
(declare-fun Listed (Value) Value)
(declare-fun Repeat (Int Value) Value)
(declare-fun NoMap () Value)
(declare-fun Dom (Value) Value)
(declare-fun Get (Value Value) Value)
(declare-fun Rng (Value) Value)
(declare-fun Key (Value Value) Value)
(declare-fun Put (Value Value Value) Value)
(declare-fun Override (Value Value) Value)
(declare-fun Restrict (Value Value) Value)
(declare-fun Preimage (Value Value) Value)
(declare-fun Inverse (Value) Value)
(declare-fun Merge (Value) Value)
(declare-fun Source (Value Value) Value)
(declare-fun Compose (Value Value) Value)
(declare-fun Clash (Value Value) Value)

; Numbers
(assert (forall ((r Real)) (!
  (and (= (RealOf (Number r)) r) (or ((_ is Whole) (Number r)) ((_ is Fraction) (Number r))))
  :pattern ((Number r)))))
(assert (forall ((x Value)) (!
  (and (=> ((_ is Whole) x) (= (RealOf x) (to_real (Whole.0 x))))
    (=> (or ((_ is Whole) x) ((_ is Fraction) x)) (= (Number (RealOf x)) x)))
  :pattern ((RealOf x)))))
(assert (forall ((r Real)) (!
  (=> (is_int r) (Rational r))
  :pattern ((Rational r)))))

; Sets
(assert (and ((_ is ASet) NoSet) (= (Card NoSet) 0)))
(assert (forall ((x Value)) (!
  (not (In x NoSet))
  :pattern ((In x NoSet)))))
(assert (forall ((s Value)) (!
  (and (>= (Card s) 0)
    (ite (= (Card s) 0) (=> ((_ is ASet) s) (= s NoSet)) (In (Pick s) s)))
  :pattern ((Card s)))))
(assert (forall ((x Value) (s Value)) (!
  (=> (In x s) (and (>= (Card s) 1) (=> (= (Card s) 1) (= x (Pick s)))))
  :pattern ((In x s) (Card s)))))
(assert (forall ((x Value) (s Value)) (!
  (=> (In x s) (In (Pick s) s))
  :pattern ((In x s) (Pick s)))))
(assert (forall ((s Value) (x Value)) (!
  (and ((_ is ASet) (Insert s x)) (In x (Insert s x)))
  :pattern ((Insert s x)))))
(assert (forall ((s Value) (x Value) (y Value)) (!
  (= (In y (Insert s x)) (or (= y x) (In y s)))
  :pattern ((In y (Insert s x))) :pattern ((Insert s x) (In y s)))))
(assert (forall ((s Value) (x Value)) (!
  (= (Card (Insert s x)) (ite (In x s) (Card s) (+ (Card s) 1)))
  :pattern ((Card (Insert s x))))))
(assert (forall ((a Value) (b Value)) (!
  ((_ is ASet) (Union a b))
  :pattern ((Union a b)))))
(assert (forall ((a Value) (b Value)) (!
  ((_ is ASet) (Inter a b))
  :pattern ((Inter a b)))))
(assert (forall ((a Value) (b Value)) (!
  ((_ is ASet) (Minus a b))
  :pattern ((Minus a b)))))
(assert (forall ((a Value) (b Value) (x Value)) (!
  (= (In x (Union a b)) (or (In x a) (In x b)))
  :pattern ((In x (Union a b))) :pattern ((Union a b) (In x a)) :pattern ((Union a b) (In x b)))))
(assert (forall ((a Value) (b Value) (x Value)) (!
  (= (In x (Inter a b)) (and (In x a) (In x b)))
  :pattern ((In x (Inter a b))) :pattern ((Inter a b) (In x a)) :pattern ((Inter a b) (In x b)))))
(assert (forall ((a Value) (b Value) (x Value)) (!
  (= (In x (Minus a b)) (and (In x a) (not (In x b))))
  :pattern ((In x (Minus a b))) :pattern ((Minus a b) (In x a)))))
(assert (forall ((a Value) (b Value)) (!
  (= (+ (Card (Union a b)) (Card (Inter a b))) (+ (Card a) (Card b)))
  :pattern ((Card (Union a b))))))
(assert (forall ((a Value) (b Value)) (!
  (= (+ (Card (Minus a b)) (Card (Inter a b))) (Card a))
  :pattern ((Card (Minus a b))) :pattern ((Minus a b) (Card a)))))
(assert (forall ((a Value) (b Value)) (!
  (and (<= (Card (Inter a b)) (Card a)) (<= (Card (Inter a b)) (Card b))
    (=> (Subset b a) (= (Card (Inter a b)) (Card b))))
  :pattern ((Card (Inter a b))))))
(assert (forall ((a Value) (b Value)) (!
  (or (Subset a b) (and (In (Stray a b) a) (not (In (Stray a b) b))))
  :pattern ((Subset a b)))))
(assert (forall ((a Value) (b Value) (x Value)) (!
  (=> (and (Subset a b) (In x a)) (In x b))
  :pattern ((Subset a b) (In x a)))))
(assert (forall ((a Value) (b Value)) (!
  (=> (Subset a b) (and (<= (Card a) (Card b))
    (=> (and (= (Card a) (Card b)) ((_ is ASet) a) ((_ is ASet) b)) (= a b))))
  :pattern ((Subset a b) (Card a)) :pattern ((Subset a b) (Card b)))))
(assert (forall ((i Int) (j Int)) (!
  (and ((_ is ASet) (Range i j))
    (=> (<= i j) (and (In (Whole i) (Range i j)) (In (Whole j) (Range i j)))))
  :pattern ((Range i j)))))
(assert (forall ((i Int) (j Int) (x Value)) (!
  (= (In x (Range i j)) (and ((_ is Whole) x) (<= i (Whole.0 x)) (<= (Whole.0 x) j)))
  :pattern ((In x (Range i j))))))
(assert (forall ((i Int) (j Int)) (!
  (= (Card (Range i j)) (ite (<= i j) (+ (- j i) 1) 0))
  :pattern ((Card (Range i j))))))
(assert (forall ((s Value)) (!
  (and ((_ is ASet) (Power s)) (In NoSet (Power s)) (=> ((_ is ASet) s) (In s (Power s))))
  :pattern ((Power s)))))
(assert (forall ((s Value) (x Value)) (!
  (= (In x (Power s)) (and ((_ is ASet) x) (Subset x s)))
  :pattern ((In x (Power s))))))
(assert (forall ((s Value)) (!
  ((_ is ASet) (Dunion s))
  :pattern ((Dunion s)))))
(assert (forall ((s Value) (x Value)) (!
  (=> (In x (Dunion s)) (and (In (Holder x s) s) (In x (Holder x s))))
  :pattern ((In x (Dunion s))))))
(assert (forall ((s Value) (a Value) (x Value)) (!
  (=> (and (In a s) (In x a)) (In x (Dunion s)))
  :pattern ((Dunion s) (In a s) (In x a)) :pattern ((In x (Dunion s)) (In a s)))))
(assert (forall ((s Value)) (!
  ((_ is ASet) (Dinter s))
  :pattern ((Dinter s)))))
(assert (forall ((s Value) (a Value) (x Value)) (!
  (=> (and (In x (Dinter s)) (In a s)) (In x a))
  :pattern ((In x (Dinter s)) (In a s)))))
(assert (forall ((s Value) (x Value)) (!
  (=> (In x (Dinter s)) (In (Pick s) s))
  :pattern ((In x (Dinter s))))))
(assert (forall ((s Value)) (!
  (let ((x (Whole (Beyond s)))) (and (> (Beyond s) 0) (not (In x s)) (not (In (Token x) s))))
  :pattern ((Beyond s)))))

; Sequences
(assert (and ((_ is ASeq) NoSeq) (= (Len NoSeq) 0)))
(assert (forall ((s Value)) (!
  (and (>= (Len s) 0) (=> (and (= (Len s) 0) ((_ is ASeq) s)) (= s NoSeq)))
  :pattern ((Len s)))))
(assert (forall ((s Value) (x Value)) (!
  (and ((_ is ASeq) (Push s x)) (= (Len (Push s x)) (+ (Len s) 1))
    (= (At (Push s x) (+ (Len s) 1)) x))
  :pattern ((Push s x)))))
(assert (forall ((s Value) (x Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i (Len s))) (= (At (Push s x) i) (At s i)))
  :pattern ((At (Push s x) i)) :pattern ((Push s x) (At s i)))))
(assert (forall ((a Value) (b Value)) (!
  (and ((_ is ASeq) (Concat a b)) (= (Len (Concat a b)) (+ (Len a) (Len b)))
    (=> (and (= (Len a) 0) ((_ is ASeq) b)) (= (Concat a b) b))
    (=> (and (= (Len b) 0) ((_ is ASeq) a)) (= (Concat a b) a)))
  :pattern ((Concat a b)))))
(assert (forall ((a Value) (b Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i (+ (Len a) (Len b))))
    (ite (<= i (Len a)) (= (At (Concat a b) i) (At a i))
      (= (At (Concat a b) i) (At b (- i (Len a))))))
  :pattern ((At (Concat a b) i)))))

; `(Slice s i n)` is the n items after the first i.
(assert (forall ((s Value) (i Int) (n Int)) (!
  (and ((_ is ASeq) (Slice s i n)) (= (Len (Slice s i n)) (ite (< n 0) 0 n)))
  :pattern ((Slice s i n)))))
(assert (forall ((s Value) (i Int) (n Int) (j Int)) (!
  (=> (and (<= 1 j) (<= j n)) (= (At (Slice s i n) j) (At s (+ i j))))
  :pattern ((At (Slice s i n) j)))))
(assert (forall ((s Value) (i Int) (n Int) (x Value)) (!
  (=> (and (<= 0 i) (<= (+ i n) (Len s)) (In x (Elems (Slice s i n)))) (In x (Elems s)))
  :pattern ((In x (Elems (Slice s i n)))))))
(assert (forall ((s Value) (n Int) (x Value)) (!
  (=> (and (= n (- (Len s) 1)) (In x (Elems s)))
    (or (= x (At s 1)) (In x (Elems (Slice s 1 n)))))
  :pattern ((Elems (Slice s 1 n)) (In x (Elems s))))))
(assert (forall ((s Value)) (!
  (and ((_ is ASeq) (Reverse s)) (= (Len (Reverse s)) (Len s)))
  :pattern ((Reverse s)))))
(assert (forall ((s Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i (Len s))) (= (At (Reverse s) i) (At s (- (+ (Len s) 1) i))))
  :pattern ((At (Reverse s) i)))))
(assert (forall ((s Value)) (!
  (= (Elems (Reverse s)) (Elems s))
  :pattern ((Elems (Reverse s))))))
(assert (forall ((s Value)) (!
  (and ((_ is ASet) (Elems s))
    (ite (= (Len s) 0) (= (Elems s) NoSet) (In (At s 1) (Elems s))))
  :pattern ((Elems s)))))
(assert (forall ((s Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i (Len s))) (In (At s i) (Elems s)))
  :pattern ((Elems s) (At s i)))))
(assert (forall ((s Value) (x Value)) (!
  (=> (In x (Elems s))
    (and (<= 1 (Index x s)) (<= (Index x s) (Len s)) (= (At s (Index x s)) x)))
  :pattern ((In x (Elems s))))))
(assert (forall ((s Value)) (!
  (<= (Card (Elems s)) (Len s))
  :pattern ((Card (Elems s))))))
(assert (forall ((s Value) (x Value)) (!
  (= (Elems (Push s x)) (Insert (Elems s) x))
  :pattern ((Elems (Push s x))))))
(assert (forall ((a Value) (b Value)) (!
  (= (Elems (Concat a b)) (Union (Elems a) (Elems b)))
  :pattern ((Elems (Concat a b))))))
(assert (forall ((s Value)) (!
  (and ((_ is ASeq) (Conc s)) (=> (= (Len s) 0) (= (Conc s) NoSeq)))
  :pattern ((Conc s)))))
(assert (forall ((s Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i (Len s))) (<= (Len (At s i)) (Len (Conc s))))
  :pattern ((Conc s) (At s i)))))
(assert (forall ((s Value) (x Value)) (!
  (= (Conc (Push s x)) (Concat (Conc s) x))
  :pattern ((Conc (Push s x))))))
(assert (forall ((s Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i (Len (Conc s)))) (let ((x (At (Conc s) i)))
    (and (<= 1 (Block x s)) (<= (Block x s) (Len s)) (In x (Elems (At s (Block x s)))))))
  :pattern ((At (Conc s) i)))))
(assert (forall ((s Value) (m Value)) (!
  (and ((_ is ASeq) (Modify s m)) (= (Len (Modify s m)) (Len s)))
  :pattern ((Modify s m)))))
(assert (forall ((s Value) (m Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i (Len s)))
    (= (At (Modify s m) i) (ite (In (Whole i) (Dom m)) (Get m (Whole i)) (At s i))))
  :pattern ((At (Modify s m) i)))))
(assert (forall ((s Value)) (!
  (and ((_ is ASeq) (Listed s)) (= (Len (Listed s)) (Card s))
    (=> ((_ is ASet) s) (= (Elems (Listed s)) s)))
  :pattern ((Listed s)))))
(assert (forall ((n Int) (x Value)) (!
  (and ((_ is ASeq) (Repeat n x)) (= (Len (Repeat n x)) (ite (< n 0) 0 n)))
  :pattern ((Repeat n x)))))
(assert (forall ((n Int) (x Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i n)) (= (At (Repeat n x) i) x))
  :pattern ((At (Repeat n x) i)))))

; Maps
(assert (and ((_ is AMap) NoMap) (= (Dom NoMap) NoSet)))
(assert (forall ((m Value)) (!
  (and ((_ is ASet) (Dom m)) (=> (and ((_ is AMap) m) (= (Dom m) NoSet)) (= m NoMap)))
  :pattern ((Dom m)))))
(assert (forall ((m Value)) (!
  ((_ is ASet) (Rng m))
  :pattern ((Rng m)))))
(assert (forall ((m Value) (k Value)) (!
  (=> (In k (Dom m)) (In (Get m k) (Rng m)))
  :pattern ((Rng m) (Get m k)) :pattern ((Rng m) (In k (Dom m))))))
(assert (forall ((m Value) (x Value)) (!
  (=> (In x (Rng m)) (and (In (Key x m) (Dom m)) (= (Get m (Key x m)) x)))
  :pattern ((In x (Rng m))))))
(assert (forall ((m Value)) (!
  (<= (Card (Rng m)) (Card (Dom m)))
  :pattern ((Card (Rng m))))))
(assert (forall ((m Value) (k Value) (x Value)) (!
  (and ((_ is AMap) (Put m k x)) (= (Dom (Put m k x)) (Insert (Dom m) k))
    (= (Get (Put m k x) k) x))
  :pattern ((Put m k x)))))
(assert (forall ((m Value) (k Value) (x Value) (y Value)) (!
  (=> (and (In y (Dom m)) (not (= y k))) (= (Get (Put m k x) y) (Get m y)))
  :pattern ((Get (Put m k x) y)) :pattern ((Put m k x) (Get m y)))))
(assert (forall ((a Value) (b Value)) (!
  (and ((_ is AMap) (Override a b)) (= (Dom (Override a b)) (Union (Dom a) (Dom b))))
  :pattern ((Override a b)))))
(assert (forall ((a Value) (b Value) (k Value)) (!
  (ite (In k (Dom b)) (= (Get (Override a b) k) (Get b k))
    (=> (In k (Dom a)) (= (Get (Override a b) k) (Get a k))))
  :pattern ((Get (Override a b) k))
  :pattern ((Override a b) (Get a k))
  :pattern ((Override a b) (Get b k)))))
(assert (forall ((m Value) (s Value)) (!
  (and ((_ is AMap) (Restrict m s)) (= (Dom (Restrict m s)) (Inter (Dom m) s)))
  :pattern ((Restrict m s)))))
(assert (forall ((m Value) (s Value) (k Value)) (!
  (=> (and (In k (Dom m)) (In k s)) (= (Get (Restrict m s) k) (Get m k)))
  :pattern ((Get (Restrict m s) k)) :pattern ((Restrict m s) (Get m k)))))
(assert (forall ((m Value) (s Value) (k Value)) (!
  (= (In k (Preimage m s)) (and (In k (Dom m)) (In (Get m k) s)))
  :pattern ((In k (Preimage m s))))))
(assert (forall ((m Value)) (!
  (and ((_ is AMap) (Inverse m)) (= (Dom (Inverse m)) (Rng m)))
  :pattern ((Inverse m)))))
(assert (forall ((m Value) (x Value)) (!
  (=> (In x (Rng m)) (= (Get (Inverse m) x) (Key x m)))
  :pattern ((Get (Inverse m) x)))))
(assert (forall ((s Value)) (!
  ((_ is AMap) (Merge s))
  :pattern ((Merge s)))))
(assert (forall ((s Value) (k Value)) (!
  (=> (In k (Dom (Merge s))) (and (In (Source k s) s) (In k (Dom (Source k s)))
    (= (Get (Merge s) k) (Get (Source k s) k))))
  :pattern ((In k (Dom (Merge s)))))))
(assert (forall ((s Value) (m Value) (k Value)) (!
  (=> (and (In m s) (In k (Dom m))) (In k (Dom (Merge s))))
  :pattern ((In k (Dom (Merge s))) (In m s)))))
(assert (forall ((a Value) (b Value)) (!
  (and ((_ is AMap) (Compose a b)) (= (Dom (Compose a b)) (Dom b)))
  :pattern ((Compose a b)))))
(assert (forall ((a Value) (b Value) (k Value)) (!
  (=> (In k (Dom b)) (= (Get (Compose a b) k) (Get a (Get b k))))
  :pattern ((Get (Compose a b) k)))))

; How many values a value is made of
(assert (forall ((s Value) (x Value)) (!
  (=> (In x s) (< (Size x) (Size s)))
  :pattern ((Size s) (In x s)))))
(assert (forall ((s Value) (i Int)) (!
  (=> (and (<= 1 i) (<= i (Len s))) (< (Size (At s i)) (Size s)))
  :pattern ((Size s) (At s i)))))
(assert (forall ((m Value) (k Value)) (!
  (=> (In k (Dom m)) (< (+ (Size k) (Size (Get m k))) (Size m)))
  :pattern ((Size m) (Get m k)))))
(assert (forall ((s Value) (i Int) (n Int)) (!
  (=> (and (<= 0 i) (<= 0 n) (<= (+ i n) (Len s)))
    (<= (+ (Size (Slice s i n)) (- (Len s) n)) (Size s)))
  :pattern ((Size s) (Slice s i n)))))
(assert (forall ((a Value) (b Value)) (!
  (<= (+ (Size (Minus a b)) (Card (Inter a b))) (Size a))
  :pattern ((Size a) (Minus a b)))))
(assert (forall ((m Value) (s Value)) (!
  (<= (+ (Size (Restrict m s)) (Card (Minus (Dom m) s))) (Size m))
  :pattern ((Size m) (Restrict m s)))))
