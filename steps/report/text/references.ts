/** By the key that the methods cite them with. The report lists those that its text cites. */
export const REFERENCES = new Map([
  [
    'Benjamini and Hochberg, 1995',
    'Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful approach to multiple testing. J R Stat Soc B 57:289–300.',
  ],
  [
    'Benjamini and Yekutieli, 2001',
    'Benjamini Y, Yekutieli D (2001). The control of the false discovery rate in multiple testing under dependency. Ann Stat 29:1165–1188.',
  ],
  [
    'Chen and Bien, 2020',
    'Chen S, Bien J (2020). Valid inference corrected for outlier removal. J Comput Graph Stat 29:323–334.',
  ],
  [
    'Di Tommaso et al., 2017',
    'Di Tommaso P, Chatzou M, Floden EW, et al. (2017). Nextflow enables reproducible computational workflows. Nat Biotechnol 35:316–319.',
  ],
  [
    'Efron, 2004',
    'Efron B (2004). Large-scale simultaneous hypothesis testing: the choice of a null hypothesis. J Am Stat Assoc 99:96–104.',
  ],
  [
    'Fithian and Lei, 2022',
    'Fithian W, Lei L (2022). Conditional calibration for false discovery rate control under dependence. Ann Stat 50:3091–3118.',
  ],
  [
    'Gumińska et al., 2025',
    'Gumińska N, Matylla-Kulińska K, Krawczyk PS, et al. (2025). Direct profiling of non-adenosines in poly(A) tails of endogenous and therapeutic mRNAs with Ninetails. Nat Commun 16:2664. doi:10.1038/s41467-025-57787-6',
  ],
  [
    'Holm, 1979',
    'Holm S (1979). A simple sequentially rejective multiple test procedure. Scand J Stat 6:65–70.',
  ],
  [
    'Knijnenburg et al., 2009',
    'Knijnenburg TA, Wessels LFA, Reinders MJT, Shmulevich I (2009). Fewer permutations, more accurate P-values. Bioinformatics 25:i161–i168. doi:10.1093/bioinformatics/btp211',
  ],
  [
    'Lund et al., 2012',
    'Lund SP, Nettleton D, McCarthy DJ, Smyth GK (2012). Detecting differential expression in RNA-sequence data using quasi-likelihood with shrunken dispersion estimates. Stat Appl Genet Mol Biol 11(5):8. doi:10.1515/1544-6115.1826',
  ],
  [
    'Meinshausen et al., 2009',
    'Meinshausen N, Meier L, Bühlmann P (2009). P-values for high-dimensional regression. J Am Stat Assoc 104:1671–1681.',
  ],
  [
    'Mukhopadhyay and Wang, 2021',
    'Mukhopadhyay S, Wang K (2021). On the problem of relevance in statistical inference. arXiv:2004.09588.',
  ],
  [
    'Smyth, 2004',
    'Smyth GK (2004). Linear models and empirical Bayes methods for assessing differential expression in microarray experiments. Stat Appl Genet Mol Biol 3(1):3. doi:10.2202/1544-6115.1027',
  ],
  [
    'Williams, 1982',
    'Williams DA (1982). Extra-binomial variation in logistic linear models. Appl Stat 31:144–148.',
  ],
]);
